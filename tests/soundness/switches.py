"""Put many bugs into one source, each behind a switch, so that one build serves for all."""

import ast


def difference(right, wrong):
    """Both blocks without their common head and tail. It descends into a lone changed body."""
    right, wrong = list(right), list(wrong)
    for end in (0, -1):
        while len(right) > 1 and wrong and ast.dump(right[end]) == ast.dump(wrong[end]):
            del right[end], wrong[end]
    if len(right) == len(wrong) == 1 and type(right[0]) is type(wrong[0]):
        ours, theirs = (dict(ast.iter_fields(block[0])) for block in (right, wrong))
        changed = [field for field in ours if dump(ours[field]) != dump(theirs[field])]
        if changed in (["body"], ["orelse"]) and ours[changed[0]]:
            return difference(ours[changed[0]], theirs[changed[0]])
    return right, wrong


def dump(value):
    if isinstance(value, list):
        return list(map(dump, value))
    return ast.dump(value) if isinstance(value, ast.AST) else value


def with_switches(source, bugs):
    """`bugs` has triples of a condition, the right code, and what replaces it if that holds."""
    tree, switches = ast.parse(source), {}
    for condition, right, wrong in bugs:
        replaced, planted = difference(tree.body, ast.parse(source.replace(right, wrong)).body)
        for statement in replaced:
            switches.setdefault(statement, []).append((condition, planted or [ast.Pass()]))
            planted = []  # the wrong code replaces the first statement; the others become `pass`

    class Planter(ast.NodeTransformer):
        def visit(self, node):
            switched = self.generic_visit(node)
            for condition, planted in switches.get(node, ()):
                switched = ast.If(ast.parse(condition, mode="eval").body, planted, [switched])
            return switched

    return ast.unparse(Planter().visit(tree)) + "\n"

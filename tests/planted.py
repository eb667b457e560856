"""Bugs planted in a program's conditions, which are found in its syntax tree."""

import ast

NEAR = {ast.Gt: ast.GtE, ast.GtE: ast.Gt, ast.LtE: ast.Lt}
ONE_SIDED = {ast.Eq: (ast.LtE, ast.GtE), ast.NotEq: (ast.Lt, ast.Gt)}


def replacements(node):
    """Pairs of a field of the node and a wrong value for it."""
    true, false = ast.Constant(True), ast.Constant(False)
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "require":
        yield "args", [ast.BoolOp(ast.Or(), [node.args[0], true]), *node.args[1:]]
    if isinstance(node, ast.If | ast.IfExp | ast.While):
        yield "test", ast.BoolOp(ast.And(), [node.test, false])
    if isinstance(node, ast.If | ast.IfExp):
        yield "test", ast.BoolOp(ast.Or(), [node.test, true])
    if isinstance(node, ast.comprehension) and node.ifs:
        yield "ifs", []
    if isinstance(node, ast.BoolOp):
        neutral = true if isinstance(node.op, ast.And) else false
        for dropped in node.values:
            yield "values", [neutral if value is dropped else value for value in node.values]
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.BitOr | ast.BitAnd):
        yield "op", ast.BitAnd() if isinstance(node.op, ast.BitOr) else ast.BitOr()
    if isinstance(node, ast.Compare):
        kind = type(node.ops[0])
        if kind in NEAR:
            yield "ops", [NEAR[kind]()]
        if ast.unparse(node).startswith("len("):
            yield from (("ops", [other()]) for other in ONE_SIDED.get(kind, ()))


def mutants(source):
    """Each changed piece of the source, with the program that has it."""
    tree = ast.parse(source)
    for definition in tree.body:
        if not isinstance(definition, ast.FunctionDef | ast.ClassDef):
            continue
        for node in list(ast.walk(definition)):
            for field, wrong in list(replacements(node)):
                right = getattr(node, field)
                setattr(node, field, wrong)
                program = compile(ast.fix_missing_locations(tree), "mutant", "exec")
                yield ast.unparse(node).splitlines()[0], program
                setattr(node, field, right)

# No C declarations are needed. The presence of this file has the module compiled.

"""One module for each public function. A command only parses its arguments and calls one."""

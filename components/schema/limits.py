"""The largest input accepted. docs/file-format.md lists them for users."""

FILE_BYTES = 500_000_000
ITEMS = 1_000_000
DEPTH = 10_000
QUANTITY = 1_000_000
CODE_LENGTH = 200
NAME_LENGTH = 500
TEXT_LENGTH = 20_000
EXPRESSION_LENGTH = 2_000_000
EXPRESSION_NESTING = 10_000
FILE_NESTING = 50
YAML_ALIAS_VALUES = 5_000_000
# Products and quotients of a few such numbers stay within floating point.
SMALLEST_NUMBER = 1e-100
LARGEST_NUMBER = 1e100

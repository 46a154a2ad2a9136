"""The column names with a meaning of their own in results/<paper>/<item>.csv."""

# Empty for the recipe as printed; else a declared variant's name, or SLIP and the slip in words.
VARIANT = "variant"
SLIP = "slip: "
# Before a column's name: what rounding may have added to each of its values.
ALLOWANCE = "allowance: "

# Stands for the paper folders that users wrote in format 1: it must open, unchanged, in every release.
format: 1
key: decay
topic: Explicit Euler on decay
citation:
  title: A made-up note
  authors: []
  year: 2001
summary: Explicit Euler is applied to y' = -y.
equations: ["y' = -y"]
assumptions: [The error is absolute.]
items:
  table1:
    title: Table 1
    caption: Errors at t = 1.
    table: table1.csv
    experiment: experiments.table1
    plot: convergence
    claims:
      first_order:
        statement: The order is 1.
        check: claims.order_is
        arguments: {expected: 1}
  table2:
    title: Table 2
    table: table2.csv
    experiment: experiments.table2

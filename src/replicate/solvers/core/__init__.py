"""What every solver shares.

Each algorithm is one compiled kernel with one float64 signature, cached on disk. The user's functions reach
it as pointers, so it is never specialised on them. A complex state runs as a real one of twice the size.

compiling   the array annotations, `kernel`, `jitable` and `inlined`
helpers     how the last two are compiled
references  `by_reference`: a named tuple as one pointer
cache       where compiled kernels are kept
callbacks   `Callback`: a user's function, plain or compiled, as a kernel can call it
adapters    the compiled bridge to a `numba.njit` function
returns     its check and copy of what the function returned
native      what a kernel calls to get out: `call`, `call_python`, `check_signals`
jacobian    `Jacobian`, `update_jacobian`
patterns    sparsity patterns and their column groups
linear      `LinearSystem`, `factor`, `solve`
backends    LAPACK and SuperLU, for systems too large for the kernel's own LU
newton      `newton`
arguments   checks of the arguments that the solvers have in common
result      `Solution`
lazy        package attributes imported on first use
"""

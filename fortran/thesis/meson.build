# The two 1975 programs.
thesis_sources = files(
  'standard_form.f90',
  'pendant_heap.f90',
  'sep_table.f90',
  'sep_program.f90',
  'balas_program.f90',
  'binding.f90',
)

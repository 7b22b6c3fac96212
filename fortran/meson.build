# Each folder is one extension module, pyharness.native._<folder>. Its last source is the binding,
# the only one that f2py reads.
subdir('thesis')
subdir('lagrangian')
extensions = {'thesis': thesis_sources, 'lagrangian': lagrangian_sources}

# The flags are chosen by compiler, not by meson's probes, which all fail under flang 19.
# -ffp-contract=off keeps the rounding the same on processors with a fused multiply-add.
compiler = meson.get_compiler('fortran').get_id()
strict_fortran = ['-std=f2018', '-fimplicit-none', '-ffp-contract=off']
if compiler == 'gcc'
  strict_fortran += [
    '-Wall',
    '-Wextra',
    '-Wimplicit-interface',
    '-frecursive', # No local array is static, so that threads may call at once.
    '-fno-semantic-interposition', # Lets public procedures be inlined within their module.
  ]
  debug_fortran = ['-fcheck=all,no-array-temps', '-ftrapv', '-Werror']
elif compiler == 'llvm-flang'
  # flang has no -frecursive and needs none: it never makes a local array static.
  strict_fortran += ['-pedantic']
  # No -Werror: flang 19 warns of C_F_POINTER on our types, which Fortran 2018 allows.
  debug_fortran = []
else
  warning(
    'sep1975 has no flags for the Fortran compiler ' + compiler + '.',
    'Before calling it from several threads, put in FFLAGS the flag that keeps local arrays',
    'off static storage, as -frecursive does for gfortran.',
  )
  strict_fortran = []
  debug_fortran = []
endif

# The build that CI tests: -Csetup-args=-Ddebug=true
if get_option('debug')
  strict_fortran += debug_fortran
endif

# Passed as flags because meson refuses an include directory inside the source tree, where a
# .venv puts NumPy.
numpy_includes = run_command(
  python,
  '-c',
  'import numpy, numpy.f2py; print(numpy.get_include()); print(numpy.f2py.get_include())',
  check: true,
).stdout().strip().splitlines()
numpy_flags = ['-I' + numpy_includes[0], '-I' + numpy_includes[1]]

foreach name, sources : extensions
  compiled = static_library(name, sources, fortran_args: strict_fortran, pic: true)
  wrappers = custom_target(
    name + '_wrappers',
    input: [sources[-1], 'f2py_kinds.map'],
    output: ['_' + name + 'module.c', '_' + name + '-f2pywrappers2.f90'],
    command: [
      [python, '-m', 'numpy.f2py', '@INPUT0@', '-m', '_' + name],
      ['--f2cmap', '@INPUT1@', '--build-dir', '@OUTDIR@', '--lower', '--quiet'],
    ],
  )
  python.extension_module(
    '_' + name,
    [wrappers, numpy_includes[1] / 'fortranobject.c'],
    c_args: numpy_flags,
    link_with: compiled,
    link_language: 'fortran',
    install: true,
    subdir: 'pyharness/native',
  )
endforeach

project(
  'sep1975',
  'c',
  'fortran',
  meson_version: '>=1.6',
  # fortran/meson.build asks each compiler for its own warnings.
  default_options: ['buildtype=release', 'warning_level=0'],
)

python = import('python').find_installation(pure: false)

subdir('fortran')

install_subdir(
  'pyharness',
  install_dir: python.get_install_dir(),
  exclude_directories: run_command(
    python,
    '-c',
    'import pathlib; p = pathlib.Path("pyharness"); print(*(c.relative_to(p) for c in p.rglob("__pycache__")))',
    check: true,
  ).stdout().split() + ['pytest-plugin'],
)
python.install_sources('pyharness/pytest-plugin/sep1975_pytest.py')
install_subdir('golden', install_dir: python.get_install_dir() / 'pyharness')
install_subdir(
  'examples',
  install_dir: python.get_install_dir() / 'pyharness',
  exclude_directories: ['__pycache__'],
)
install_data('docs/errata.md', install_dir: python.get_install_dir() / 'pyharness')

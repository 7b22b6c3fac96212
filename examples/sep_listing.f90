!> SEP as one might rebuild it today: it reads a punched deck and prints its table.
!>
!>   gfortran examples/sep_listing.f90 -o sep_listing
!>   sep1975 crosscheck --against ./sep_listing --punched
!>
!> It follows the text of Bezaut 1975, II.D.c, so it is the corrected program.
program sep_listing
  use, intrinsic :: iso_fortran_env, only: real32
  implicit none (type, external)
  integer, parameter :: most_variables = 20, most_constraints = 5, table_size = 150

  type :: table_row
    integer :: iteration = 0, parent = 0, fixed = 0
    logical :: raised(most_variables) = .false.  !! The variables after the change x' = 1 - x
    real(real32) :: bound = 0
    logical :: viable = .true., solution = .false., pendant = .false.
  end type table_row

  real(real32) :: cost(most_variables), matrix(most_constraints, most_variables)
  real(real32) :: rhs(most_constraints)
  logical :: changed(most_variables)
  type(table_row) :: table(table_size), parent, best
  integer :: n, m, length, iterations, chosen

  call read_deck()
  call change_variables()
  best%bound = huge(best%bound)
  length = 0
  iterations = 0
  do
    call add_row(x=.true.)
    call add_row(x=.false.)
    if (length + 1 >= table_size) call compact()
    where (table(:length)%bound >= best%bound) table(:length)%pendant = .false.
    chosen = minloc(table(:length)%bound, dim=1, mask=table(:length)%pendant, back=.true.)
    if (chosen == 0) exit
    table(chosen)%pendant = .false.
    parent = table(chosen)
  end do

  if (best%solution) then
    call print_table()
    print "(/, a, e9.2, a, *(i1, ','))", " OPTIMUM Z =", best%bound, " AT ", &
      merge(1, 0, best%raised(:n) .neqv. changed(:n))
  else
    print "(/, a)", " NO SOLUTION"
  end if

contains

  subroutine read_deck()
    integer :: i

    read (*, "(i2)") n
    if (n > most_variables) error stop "too many variables"
    read (*, "(25e5.0)") cost(:n)
    read (*, "(i2)") m
    if (m > most_constraints) error stop "too many constraints"
    do i = 1, m
      read (*, "(25e5.0)") matrix(i, :n), rhs(i)
    end do
  end subroutine read_deck

  !> Make every cost non-negative. The constant that this leaves is the bound of the root.
  subroutine change_variables()
    integer :: j

    changed(:n) = cost(:n) < 0
    do j = 1, n
      if (.not. changed(j)) cycle
      parent%bound = parent%bound + cost(j)
      rhs(:m) = rhs(:m) - matrix(:m, j)
      cost(j) = -cost(j)
      matrix(:m, j) = -matrix(:m, j)
    end do
  end subroutine change_variables

  subroutine add_row(x)
    logical, intent(in) :: x  !! The value of the next variable
    type(table_row) :: row
    real(real32) :: total
    integer :: i, k

    iterations = iterations + 1
    k = parent%fixed + 1
    row = table_row(iterations, parent%iteration, k, parent%raised, parent%bound, solution=.true.)
    row%raised(k) = x .neqv. changed(k)
    if (row%raised(k)) row%bound = row%bound + cost(k)
    do i = 1, m
      total = sum(matrix(i, :k), mask=row%raised(:k))
      if (total < rhs(i)) row%solution = .false.
      if (total + sum(max(matrix(i, k + 1:n), 0.0_real32)) < rhs(i)) row%viable = .false.
    end do
    row%pendant = row%viable .and. .not. row%solution
    if (row%solution .and. row%bound < best%bound) best = row
    length = length + 1
    table(length) = row
  end subroutine add_row

  subroutine compact()
    integer :: kept

    call print_table()
    kept = count(table(:length)%pendant)
    if (length - kept < 2) then
      print "(/, a)", " THE TABLE IS TOO SMALL"
      stop
    end if
    table(:kept) = pack(table(:length), table(:length)%pendant)
    length = kept
  end subroutine compact

  subroutine print_table()
    integer :: i, j

    print "(/, a)", " ITERATION  PARENT  VARIABLES  VALZ  NBIND  VER  SOL"
    do i = 1, length
      associate (row => table(i))
        write (*, "(2i8, 2x, *(i2))", advance="no") row%iteration, row%parent, &
          (merge(1, 0, j <= row%fixed .and. (row%raised(j) .neqv. changed(j))), j = 1, n)
        print "(e11.2, 3i5)", row%bound, row%fixed, merge(1, 0, [row%viable, row%solution])
      end associate
    end do
  end subroutine print_table

end program sep_listing

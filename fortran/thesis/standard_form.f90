!> What the two 1975 programs share: the problem with its negative costs complemented
!> (Bezaut 1975, II.C), the best solution so far, and the reasons for which a search returns.
module standard_form
  use, intrinsic :: iso_fortran_env, only: int64
  implicit none (type, external)
  private
  public :: complemented_problem, no_incumbent, accept_value

  !> The kind of all data. The caller scales decimals to whole numbers, so nothing is rounded.
  integer, parameter, public :: whole = int64

  integer, parameter, public :: rows_spent = 0, solution_found = 1, table_full = 2, finished = 3

  !> Minimise constant + cost . x' subject to matrix x' >= rhs, where no cost is negative.
  type, public :: standard_problem
    integer :: variables = 0                      !! N
    integer(whole), allocatable :: cost(:)        !! Z
    integer(whole), allocatable :: matrix(:, :)   !! CONTR(:, 1:N)
    integer(whole), allocatable :: rhs(:)         !! CONTR(:, N+1)
    logical, allocatable :: complemented(:)       !! CHGT: whether x' is 1 - x
    integer(whole) :: constant = 0                !! CONST
  end type standard_problem

  type, public :: incumbent
    integer(whole) :: cutoff = huge(0_whole)      !! SOLL: values from here up are not wanted
    integer(whole) :: margin = 0                  !! Added to the best value to give the cutoff
    logical :: enumerating = .false.              !! Whether ties and near misses are wanted too
    logical :: found = .false.
    integer(whole) :: value = 0                   !! Of the last solution accepted
    logical, allocatable :: x(:)                  !! INDSOL: the last solution accepted
  end type incumbent

contains

  !> Replace x by 1 - x wherever its cost is negative (Bezaut 1975, II.D, step 1.1).
  pure function complemented_problem(cost, matrix, rhs) result(problem)
    integer(whole), intent(in) :: cost(:)       !! Of any sign
    integer(whole), intent(in) :: matrix(:, :)  !! One row for each constraint
    integer(whole), intent(in) :: rhs(:)        !! The right-hand sides
    type(standard_problem) :: problem
    integer :: j

    problem = standard_problem(size(cost), abs(cost), matrix, rhs, cost < 0, sum(cost, cost < 0))
    do j = 1, size(cost)
      if (.not. problem%complemented(j)) cycle
      problem%rhs = problem%rhs - matrix(:, j)
      problem%matrix(:, j) = -matrix(:, j)
    end do
  end function complemented_problem

  !> The state before any solution is known.
  pure function no_incumbent(variables, within) result(best)
    integer, intent(in) :: variables      !! N
    integer(whole), intent(in) :: within  !! Want every solution this near the best; -1: one optimum
    type(incumbent) :: best

    best%enumerating = within >= 0
    best%margin = within + 1
    allocate (best%x(variables), source=.false.)
  end function no_incumbent

  !> Note the value of a solution that lies below the cutoff.
  pure subroutine accept_value(best, value)
    type(incumbent), intent(inout) :: best  !! The best solution so far
    integer(whole), intent(in) :: value     !! VALZ of the new solution

    best%found = .true.
    best%value = value
    best%cutoff = min(best%cutoff, value + best%margin)
  end subroutine accept_value

end module standard_form

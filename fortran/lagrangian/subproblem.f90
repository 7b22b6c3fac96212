!> What is left of the problem at a node, called its part: the free variables, numbered anew, and
!> the rows that can still be violated. The work at a node is then in proportion to that part.
module lagrangian_subproblem
  use, intrinsic :: iso_fortran_env, only: int8, int64
  use lagrangian_rows, only: row_list
  use lagrangian_system, only: row_system, free, set_up, remaining_rows
  implicit none (type, external)
  private
  public :: subproblem, restrict, outer_literal

  type :: subproblem
    type(row_system) :: system
    integer, allocatable :: variable(:) !! The number of each variable in the whole problem
    integer, allocatable :: origin(:) !! The number of each constraint in the whole problem
    integer(int8), allocatable :: point(:) !! The truth of each variable of the whole problem
  end type subproblem

  !> The work of making and evaluating a subproblem, which grows with its passes over the rows: for
  !> its allocations, for each entry and each row of the whole, and for each entry that is kept.
  integer, parameter :: fixed_work = 1000, work_per_entry = 2, work_per_row = 8, work_per_kept = 4

contains

  !> Make the subproblem of the current node.
  pure subroutine restrict(whole, part)
    type(row_system), intent(in) :: whole !! A propagated system
    type(subproblem), intent(out) :: part !! Its free variables and the rows that still bind them
    type(row_list) :: rows
    integer, allocatable :: renamed(:)
    integer :: j, n

    allocate (renamed(-whole%variables:whole%variables), source=0)
    allocate (part%variable(whole%variables - whole%fixed))
    n = 0
    do j = 1, whole%variables
      if (whole%truth(j) /= free) cycle
      n = n + 1
      part%variable(n) = j
      renamed(j) = n
      renamed(-j) = -n
    end do
    call remaining_rows(whole, renamed, rows, part%origin)
    part%point = whole%truth(1:)
    call set_up(part%system, n, rows)
    part%system%work = fixed_work + work_per_entry*size(whole%row, kind=int64) &
                       + work_per_row*size(whole%slack, kind=int64) &
                       + work_per_kept*size(part%system%row, kind=int64)
  end subroutine restrict

  !> The literal of the whole problem that a literal of the part stands for.
  elemental integer function outer_literal(part, literal)
    type(subproblem), intent(in) :: part
    integer, intent(in) :: literal !! One of its literals

    outer_literal = sign(part%variable(abs(literal)), literal)
  end function outer_literal

end module lagrangian_subproblem

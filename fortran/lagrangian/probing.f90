!> Cuts from probing: assume a literal, propagate, and write down what that shows.
!>
!> If the literal leads to a contradiction, the cut says that it fails. It may instead rule out so
!> much of a row that the rest cannot fill the capacity. That surplus can then be added to the
!> literal's weight in the row. For instance, x + y <= 1 becomes x + y + z <= 1 if z rules out both.
module lagrangian_probing
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_rows, only: row_list, objective, append, largest_sum, share_of
  use lagrangian_system, only: row_system, fix, undo, propagate
  implicit none (type, external)
  private
  public :: probe

  !> What probing has shown of one row.
  type :: finding
    integer(int64) :: total !! The sum of its weights
    integer(int64) :: lost = 0 !! The weight that the present assumption rules out
    integer :: literal = 0 !! The best literal to charge
    integer(int64) :: surplus = 0 !! What it may be charged
    real(real64) :: gain = 0 !! What that adds to the row at the point
  end type finding

  !> A smaller share of a literal, or violation of a row's heaviest weight, is not worth a cut.
  real(real64), parameter :: noticeable = 0.05_real64
  integer, parameter :: work_per_entry = 4 !! For each entry of a literal that is ruled out

contains

  !> Probe the variables that are fractional at the point, for as long as the budget lasts.
  pure subroutine probe(system, point, budget, cuts)
    type(row_system), intent(inout) :: system !! Every variable is free, before and after
    real(real64), intent(in) :: point(:) !! The point to cut off
    integer(int64), intent(in) :: budget !! The work allowed
    type(row_list), intent(inout) :: cuts
    type(finding), allocatable :: found(:)
    integer(int64) :: deadline
    integer :: i, j

    allocate (found(objective:system%rows%last))
    do i = objective, system%rows%last
      found(i)%total = sum(system%rows%weight(system%rows%start(i):system%rows%start(i + 1) - 1))
    end do
    deadline = system%work + budget
    do j = 1, system%variables
      if (min(point(j), 1 - point(j)) < noticeable) cycle
      call assume(system, j, point(j), found, cuts)
      call assume(system, -j, 1 - point(j), found, cuts)
      if (system%work > deadline) exit
    end do
    do i = 1, system%rows%last
      if (found(i)%literal /= 0) call charge_surplus(system%rows, i, found(i), point, cuts)
    end do
  end subroutine probe

  !> Probe one literal.
  pure subroutine assume(system, literal, share, found, cuts)
    type(row_system), intent(inout) :: system !! Every variable is free, before and after
    integer, intent(in) :: literal !! The assumption
    real(real64), intent(in) :: share !! Its value at the point
    type(finding), intent(inout) :: found(objective:) !! For each row
    type(row_list), intent(inout) :: cuts !! Receives literal <= 0, if it is impossible
    logical :: feasible

    call fix(system, literal)
    call propagate(system, feasible)
    if (feasible) then
      call find_surplus(system, share, found)
    else
      call append(cuts, [literal], [1_int64], 0_int64)
    end if
    call undo(system, 0)
  end subroutine assume

  !> Note each row in which the assumption leaves a better surplus than those before it.
  pure subroutine find_surplus(system, share, found)
    type(row_system), intent(inout) :: system !! Propagated from one assumption
    real(real64), intent(in) :: share !! The assumption's value at the point
    type(finding), intent(inout) :: found(objective:) !! For each row
    integer(int64) :: surplus
    real(real64) :: gain
    integer :: t, k

    do t = 1, system%fixed
      do k = system%first(-system%trail(t)), system%first(1 - system%trail(t)) - 1
        associate (row => found(system%row(k)))
          row%lost = row%lost + system%load(k)
          surplus = system%rows%capacity(system%row(k)) - (row%total - row%lost)
          gain = share*real(surplus, real64)
          if (gain > row%gain .and. row%total + surplus <= largest_sum) then
            row = finding(row%total, row%lost, system%trail(1), surplus, gain)
          end if
        end associate
      end do
    end do
    do t = 1, system%fixed
      do k = system%first(-system%trail(t)), system%first(1 - system%trail(t)) - 1
        found(system%row(k))%lost = 0
        system%work = system%work + work_per_entry
      end do
    end do
  end subroutine find_surplus

  !> Add the stronger row, if the point violates it.
  pure subroutine charge_surplus(rows, i, found, point, cuts)
    type(row_list), intent(in) :: rows
    integer, intent(in) :: i
    type(finding), intent(in) :: found !! The literal to charge; the row may hold it or its opposite
    real(real64), intent(in) :: point(:) !! The point to cut off
    type(row_list), intent(inout) :: cuts
    integer(int64) :: if_holds, if_fails
    real(real64) :: spare

    associate (literal => rows%literal(rows%start(i):rows%start(i + 1) - 1), &
               weight => rows%weight(rows%start(i):rows%start(i + 1) - 1))
      spare = real(rows%capacity(i), real64) - sum(real(weight, real64)*share_of(literal, point))
      if (found%gain - max(spare, 0.0_real64) <= noticeable*real(weight(1), real64)) return
      if_holds = sum(weight, mask=literal == found%literal) + found%surplus
      if_fails = sum(weight, mask=literal == -found%literal)
      call append(cuts, [literal, merge(found%literal, -found%literal, if_holds > if_fails)], &
                  [merge(weight, 0_int64, abs(literal) /= abs(found%literal)), &
                   abs(if_holds - if_fails)], rows%capacity(i) - min(if_holds, if_fails))
    end associate
  end subroutine charge_surplus

end module lagrangian_probing

!> Lifted cover inequalities: rows that every solution satisfies and a fractional point does not.
!>
!> If some literals together overfill a row, one of them must fail. The row's other literals are
!> then brought in one at a time, each with the largest coefficient that keeps the inequality true.
!> The point only guides the choices; the coefficients come from whole-number arithmetic.
module lagrangian_covers
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_rows, only: row_list, append, share_of
  use lagrangian_sorting, only: falling_order
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: find_covers

  integer, parameter :: longest_row = 10000, largest_side = 1000 !! They bound a lifting's work
  real(real64), parameter :: nearly = 0.02_real64 !! A share this close to 0 or 1 counts as such
  real(real64), parameter :: least_depth = 0.01_real64 !! How far a cut must lie from the point

  !> An inequality under construction for one row: sum of coefficient*literal <= limit.
  type :: lifting
    integer(int64), allocatable :: weight(:), coefficient(:)
    integer(int64) :: capacity
    integer(int64) :: room !! The capacity, less the literals that are still assumed to hold
    integer :: limit
    integer :: reach = 0 !! The largest left-hand side that the capacity allows so far
    integer(int64), allocatable :: lightest(:) !! The least weight that gives each left-hand side
    logical :: given_up = .false. !! Because the left-hand side outgrew that table
  end type lifting

contains

  !> At most one cut from each constraint, for as long as the budget lasts.
  pure subroutine find_covers(system, point, budget, cuts)
    type(row_system), intent(inout) :: system !! Every variable is free; only its work changes
    real(real64), intent(in) :: point(:) !! The point to cut off
    integer(int64), intent(in) :: budget !! The work allowed
    type(row_list), intent(inout) :: cuts !! Receives the cuts
    integer(int64) :: deadline
    integer :: i, first, last

    deadline = system%work + budget
    associate (rows => system%rows)
      do i = 1, rows%last
        first = rows%start(i)
        last = rows%start(i + 1) - 1
        if (rows%weight(first) == rows%weight(last) .or. last - first >= longest_row) cycle
        call cut_row(rows%literal(first:last), rows%weight(first:last), rows%capacity(i), &
                     share_of(rows%literal(first:last), point), cuts, system%work)
        if (system%work > deadline) exit
      end do
    end associate
  end subroutine find_covers

  !> Lift two covers and keep the cut that lies farther from the point. Both assume the literals
  !> that hold at the point; the second also the heaviest, which often switches the row on.
  pure subroutine cut_row(literal, weight, capacity, share, cuts, work)
    integer, intent(in) :: literal(:) !! The row's literals
    integer(int64), intent(in) :: weight(:) !! Their weights, none above the capacity
    integer(int64), intent(in) :: capacity !! Less than their sum
    real(real64), intent(in) :: share(:) !! How far each holds at the point
    type(row_list), intent(inout) :: cuts !! Receives the cut
    integer(int64), intent(inout) :: work !! The clock
    type(lifting) :: cut(2)
    logical, allocatable :: sure(:)
    real(real64) :: depth(2)
    integer :: k

    if (all(share < nearly .or. share > 1 - nearly)) return
    allocate (sure, source=share > 1 - nearly)
    do k = 1, 2
      if (k == 2) sure = sure .or. (weight == weight(1) .and. share > nearly)
      call lift(weight, capacity, falling_order(merge(2/nearly, anint(share/nearly), sure)), sure, &
                share > nearly, cut(k))
      depth(k) = depth_of(cut(k), share)
      work = work + size(weight)*(40 + cut(k)%reach)
    end do
    k = maxloc(depth, 1)
    if (depth(k) <= least_depth) return
    call append(cuts, literal, cut(k)%coefficient, int(cut(k)%limit, int64))
  end subroutine cut_row

  !> The distance from the point to the cut, within the literals that the point uses.
  pure real(real64) function depth_of(cut, share) result(depth)
    type(lifting), intent(in) :: cut !! The inequality
    real(real64), intent(in) :: share(:) !! How far each literal holds at the point

    depth = 0
    if (cut%given_up) return
    associate (a => real(cut%coefficient, real64))
      depth = (sum(a*share) - cut%limit)/sqrt(max(sum(a**2, mask=share > nearly), 1.0_real64))
    end associate
  end function depth_of

  !> The first literals of the order that overfill the row, less those that are not needed for it.
  pure function minimal_cover(weight, capacity, order) result(cover)
    integer(int64), intent(in) :: weight(:) !! The row's weights
    integer(int64), intent(in) :: capacity !! Less than their sum
    integer, intent(in) :: order(:) !! The most wanted first
    logical, allocatable :: cover(:)
    integer(int64) :: excess
    integer :: k, taken

    allocate (cover(size(weight)), source=.false.)
    excess = -capacity
    taken = 0
    do while (excess <= 0)
      taken = taken + 1
      cover(order(taken)) = .true.
      excess = excess + weight(order(taken))
    end do
    do k = taken, 1, -1
      if (weight(order(k)) >= excess) cycle
      cover(order(k)) = .false.
      excess = excess - weight(order(k))
    end do
  end function minimal_cover

  !> Start from a cover whose sure literals are assumed to hold. Bring in the literals that the
  !> point uses, then drop the assumptions, then bring in the rest.
  pure subroutine lift(weight, capacity, order, sure, used, cut)
    integer(int64), intent(in) :: weight(:) !! The row's weights
    integer(int64), intent(in) :: capacity !! Its capacity
    integer, intent(in) :: order(:) !! The order in which to take the literals
    logical, intent(in) :: sure(:), used(:) !! Two sets of literals
    type(lifting), intent(out) :: cut !! The inequality
    logical, allocatable :: cover(:), early(:)
    integer :: k

    allocate (cover, source=minimal_cover(weight, capacity, order))
    cut%weight = weight
    cut%capacity = capacity
    cut%room = capacity - sum(weight, mask=cover .and. sure)
    cut%limit = count(cover .and. .not. sure) - 1
    cut%given_up = cut%limit < 0
    if (cut%given_up) return
    allocate (cut%coefficient(size(weight)), source=0_int64)
    allocate (cut%lightest(0:largest_side))
    cut%lightest(0) = 0
    early = used .and. .not. cover .and. weight <= cut%room
    do k = 1, size(weight)
      if (cover(k) .and. .not. sure(k)) call admit(cut, k, 1)
    end do
    call bring_in(cut, pack(order, early(order)))
    do k = 1, size(weight)
      if (cover(k) .and. sure(k)) call drop_assumption(cut, k)
    end do
    call bring_in(cut, pack(order, .not. (cover(order) .or. early(order))))
  end subroutine lift

  !> A literal that holds leaves less room, so its coefficient is what the others then fall short.
  pure subroutine bring_in(cut, places)
    type(lifting), intent(inout) :: cut !! The inequality
    integer, intent(in) :: places(:) !! Literals that fit in its room
    integer :: t

    do t = 1, size(places)
      call admit(cut, places(t), cut%limit - most(cut, cut%room - cut%weight(places(t))))
    end do
  end subroutine bring_in

  !> A literal that fails leaves more room, so both sides gain what the others can then add.
  pure subroutine drop_assumption(cut, k)
    type(lifting), intent(inout) :: cut !! The inequality
    integer, intent(in) :: k !! A literal that was assumed to hold
    integer :: gain

    cut%room = cut%room + cut%weight(k)
    gain = max(most(cut, cut%room) - cut%limit, 0)
    cut%limit = cut%limit + gain
    call admit(cut, k, gain)
  end subroutine drop_assumption

  !> The largest left-hand side that the literals admitted so far give within a weight.
  pure integer function most(cut, room)
    type(lifting), intent(in) :: cut !! The inequality
    integer(int64), intent(in) :: room !! The weight; not negative

    do most = cut%reach, 1, -1
      if (cut%lightest(most) <= room) exit
    end do
  end function most

  !> Give a literal its coefficient: one step of the dynamic program for a knapsack.
  pure subroutine admit(cut, k, coefficient)
    type(lifting), intent(inout) :: cut !! The inequality
    integer, intent(in) :: k !! The literal's place in the row
    integer, value :: coefficient !! Its coefficient
    integer :: side, reach

    if (coefficient <= 0 .or. cut%given_up) return
    cut%coefficient(k) = coefficient
    reach = max(cut%reach, most(cut, cut%capacity - cut%weight(k)) + coefficient)
    cut%given_up = reach > largest_side
    if (cut%given_up) return
    associate (lightest => cut%lightest)
      lightest(cut%reach + 1:reach) = cut%capacity + 1
      do side = reach, 1, -1
        lightest(side) = min(lightest(side), lightest(max(side - coefficient, 0)) + cut%weight(k))
      end do
    end associate
    cut%reach = reach
  end subroutine admit

end module lagrangian_covers

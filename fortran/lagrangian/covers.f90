!> Cuts from covers: literals that cannot all hold, with the rest of their row lifted in one by one.
!>
!> The cut is first made true for the row with most literals held at 0 or 1. Each is then released,
!> with the best coefficient that keeps it true, which a table of least weights gives exactly.
module lagrangian_covers
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_rows, only: row_list, append
  use lagrangian_sorting, only: falling_order
  implicit none (type, external)
  private
  public :: cut_cover

  !> Limits on the row and on the sum of the coefficients, since lifting takes their product.
  integer, parameter :: longest_row = 500, largest_score = 1000
  real(real64), parameter :: negligible = 1e-3_real64 !! A share this near 0 or 1 counts as such
  !> As a share of the largest coefficient. A cut that is violated by less hardly moves the bound.
  real(real64), parameter :: least_violation = 0.02_real64
  integer, parameter :: work_per_literal = 40 !! For the sorting, besides the table
  !> Where literals stand before they are released. The first two are also signs in `release`.
  integer, parameter :: held_at_zero = 1, held_at_one = -1, in_cover = 0

  !> The coefficients of the released literals that hold add up to at most the limit.
  type :: lifting
    integer(int64) :: room !! The capacity, less the literals that are held at 1
    integer :: limit = 0
    integer :: total = 0 !! The sum of the coefficients so far
    integer(int64) :: least(0:largest_score) !! For each sum of coefficients, the least weight
  end type lifting

contains

  !> Add the lifted cover cut of a row, if the point violates it.
  pure subroutine cut_cover(literal, weight, capacity, share, cuts, work)
    integer, intent(in) :: literal(:) !! A row's literals
    integer(int64), intent(in) :: weight(:)
    integer(int64), intent(in) :: capacity !! Less than the sum of the weights
    real(real64), intent(in) :: share(:) !! The value of each literal at the point
    type(row_list), intent(inout) :: cuts
    integer(int64), intent(inout) :: work !! Increased by the work done here
    type(lifting) :: cut
    integer, allocatable :: order(:), coefficient(:)
    logical, allocatable :: cover(:), at_one(:)

    if (size(literal) > longest_row) return
    allocate (order, source=falling_order(share))
    cover = minimal_cover(weight, capacity, order)
    at_one = cover .and. share > 1 - negligible
    if (count(cover .neqv. at_one) < 2) at_one = .false.
    allocate (coefficient(size(literal)), source=-1)
    cut%room = capacity - sum(weight, mask=at_one)
    cut%least(0) = 0
    cut%limit = count(cover .neqv. at_one) - 1
    call release(cut, weight, pack(order, cover(order) .neqv. at_one(order)), coefficient, &
                 in_cover)
    call release(cut, weight, pack(order, .not. cover(order) .and. share(order) > negligible), &
                 coefficient, held_at_zero)
    call release(cut, weight, pack(order, at_one(order)), coefficient, held_at_one)
    if (any(at_one .and. coefficient < 0)) return
    call release(cut, weight, pack(order, coefficient(order) < 0), coefficient, held_at_zero)
    work = work + size(literal)*(work_per_literal + cut%total)
    coefficient = max(coefficient, 0)
    if (sum(coefficient*share) - cut%limit < least_violation*maxval(coefficient)) return
    call append(cuts, literal, int(coefficient, int64), int(cut%limit, int64))
  end subroutine cut_cover

  !> The first literals that weigh more than the capacity, without those that are not needed.
  pure function minimal_cover(weight, capacity, order) result(cover)
    integer(int64), intent(in) :: weight(:) !! A row's weights
    integer(int64), intent(in) :: capacity !! Less than the sum of the weights
    integer, intent(in) :: order(:) !! The likeliest literals first
    logical, allocatable :: cover(:)
    integer(int64) :: excess
    integer :: k, last

    allocate (cover(size(weight)), source=.false.)
    excess = -capacity
    do last = 1, size(order)
      cover(order(last)) = .true.
      excess = excess + weight(order(last))
      if (excess > 0) exit
    end do
    do k = last - 1, 1, -1
      cover(order(k)) = weight(order(k)) >= excess
      if (.not. cover(order(k))) excess = excess - weight(order(k))
    end do
  end function minimal_cover

  !> Give literals their coefficients. One that does not fit the room, or the table, keeps its -1.
  pure subroutine release(cut, weight, places, coefficient, origin)
    type(lifting), intent(inout) :: cut
    integer(int64), intent(in) :: weight(:) !! The row's weights
    integer, intent(in) :: places(:) !! Places in the row of the literals to release, in order
    integer, intent(inout) :: coefficient(:) !! For each literal of the row; -1 until released
    integer, intent(in) :: origin !! `held_at_zero`, `held_at_one` or `in_cover`
    integer :: t, a, z

    do t = 1, size(places)
      associate (w => weight(places(t)))
        if (origin == held_at_zero .and. w > cut%room) cycle
        if (origin == in_cover) then
          a = 1
        else
          a = origin*(cut%limit - (count(cut%least(:cut%total) <= cut%room - origin*w) - 1))
          a = max(a, 0)
        end if
        if (cut%total + a > largest_score) return
        if (origin == held_at_one) cut%room = cut%room + w
        if (origin == held_at_one) cut%limit = cut%limit + a
        coefficient(places(t)) = a
        cut%least(cut%total + 1:cut%total + a) = huge(w)
        do z = merge(cut%total + a, 0, a > 0), 1, -1
          cut%least(z) = min(cut%least(z), cut%least(max(z - a, 0)) + w)
        end do
        cut%total = cut%total + a
      end associate
    end do
  end subroutine release

end module lagrangian_covers

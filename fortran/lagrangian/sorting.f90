!> The one sort of the search. It is stable, so ties fall the same way on every machine.
module lagrangian_sorting
  use, intrinsic :: iso_fortran_env, only: int64, real64
  implicit none (type, external)
  private
  public :: falling_order

  !> The indices of the keys, from the largest key to the least. Equal keys keep their order.
  interface falling_order
    module procedure order_of_wholes, order_of_reals
  end interface falling_order

  integer, parameter :: short_run = 8 !! Up to this length, insertion is faster than merging

contains

  !> A merge sort, from short runs that are sorted by insertion.
  pure function order_of_wholes(key) result(order)
    integer(int64), intent(in), contiguous :: key(:)
    integer, allocatable :: order(:)
    integer, allocatable :: runs(:)
    integer :: n, first, middle, last, width

    n = size(key)
    allocate (order(n))
    do first = 1, n, short_run
      call insert_run(key, first, min(first + short_run - 1, n), order)
    end do
    width = short_run
    do while (width < n)
      runs = order
      do first = 1, n - width, 2*width
        middle = first + width
        last = min(middle + width - 1, n)
        call merge_runs(key, runs(first:middle - 1), runs(middle:last), order(first:last))
      end do
      width = 2*width
    end do
  end function order_of_wholes

  !> Reals that are not negative are in the same order as their bit patterns.
  pure function order_of_reals(key) result(order)
    real(real64), intent(in) :: key(:) !! None is negative
    integer, allocatable :: order(:)

    order = order_of_wholes(transfer(key, 0_int64, size(key)))
  end function order_of_reals

  pure subroutine insert_run(key, first, last, order)
    integer(int64), intent(in), contiguous :: key(:)
    integer, intent(in) :: first, last !! The ends of the run
    integer, intent(inout), contiguous :: order(:) !! Receives the run's indices, sorted
    integer :: k, place

    do k = first, last
      do place = k, first + 1, -1
        if (key(order(place - 1)) >= key(k)) exit
        order(place) = order(place - 1)
      end do
      order(place) = k
    end do
  end subroutine insert_run

  pure subroutine merge_runs(key, left, right, merged)
    integer(int64), intent(in), contiguous :: key(:)
    integer, intent(in), contiguous :: left(:), right(:) !! Two sorted runs
    integer, intent(out), contiguous :: merged(:) !! Both, sorted
    integer :: l, r, from_left

    l = 1
    r = 1
    do while (l <= size(left) .and. r <= size(right))
      from_left = merge(1, 0, key(left(l)) >= key(right(r)))
      merged(l + r - 1) = merge(left(l), right(r), from_left == 1)
      l = l + from_left
      r = r + 1 - from_left
    end do
    if (l <= size(left)) then
      merged(l + r - 1:) = left(l:)
    else
      merged(l + r - 1:) = right(r:)
    end if
  end subroutine merge_runs

end module lagrangian_sorting

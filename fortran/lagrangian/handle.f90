!> From a flat array of whole numbers to a search behind a handle.
module lagrangian_handle
  use, intrinsic :: iso_c_binding, only: c_f_pointer, c_loc, c_null_ptr
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_history, only: open_history
  use lagrangian_rows, only: row_list, reserve, append_signed, tighten_last, largest_sum
  use lagrangian_search, only: tree, start_tree
  implicit none (type, external)
  private
  public :: tree, new_search, search_at

  integer(int64), parameter :: no_limit = 2_int64**62 !! The side of a constraint that has none

contains

  !> The handle of a new search, or 0 if its sums could overflow.
  function new_search(packed, cutoff, node_limit, recorded, budget_scale) result(handle)
    integer(int64), intent(in) :: packed(:) !! The problem, laid out as `unpack_program` says
    integer(int64), intent(in) :: cutoff !! Collect all solutions up to this cost; -1 for an optimum
    integer(int64), intent(in) :: node_limit !! The most nodes to examine
    integer, intent(in) :: recorded !! The most nodes to record
    real(real64), intent(in) :: budget_scale !! Scales the budgets; normally 1
    integer(int64) :: handle, dearest
    type(tree), pointer :: search
    type(row_list) :: rows
    logical :: fits

    handle = 0
    call unpack_program(packed, rows, fits)
    if (.not. fits) return
    dearest = sum(rows%weight(:rows%start(1) - 1))
    if (cutoff >= 0) dearest = min(dearest, cutoff)
    allocate (search)
    call open_history(search%history, int(packed(1)), dearest, cutoff >= 0, node_limit, recorded)
    call start_tree(search, int(packed(1)), rows, budget_scale)
    handle = transfer(c_loc(search), handle)
  end function new_search

  function search_at(handle) result(search)
    integer(int64), intent(in) :: handle !! From `new_search`
    type(tree), pointer :: search

    call c_f_pointer(transfer(handle, c_null_ptr), search)
  end function search_at

  !> The layout is: the numbers of variables and of constraints; the costs to minimise; then for
  !> each constraint its length, its lower and upper sides, its columns from 0, its coefficients.
  pure subroutine unpack_program(packed, rows, fits)
    integer(int64), intent(in) :: packed(:) !! The problem
    type(row_list), intent(out) :: rows !! The objective, then each side of each constraint
    logical, intent(out) :: fits !! Whether no sum can overflow
    integer :: n, i, j, at, length

    n = int(packed(1))
    call reserve(rows, 2*int(packed(2)), size(packed))
    fits = is_small(packed(3:n + 2))
    if (.not. fits) return
    call append_signed(rows, [(j, j=1, n)], packed(3:n + 2), 0_int64)
    at = n + 3
    do i = 1, int(packed(2))
      length = int(packed(at))
      associate (column => packed(at + 3:at + 2 + length), &
                 coefficient => packed(at + 3 + length:at + 2 + 2*length))
        fits = is_small(coefficient)
        if (.not. fits) return
        call add_constraint(rows, int(column) + 1, coefficient, packed(at + 1:at + 2))
      end associate
      at = at + 3 + 2*length
    end do
  end subroutine unpack_program

  pure subroutine add_constraint(rows, column, coefficient, side)
    type(row_list), intent(inout) :: rows !! Receives a row for each side that can be violated
    integer, intent(in) :: column(:) !! Distinct variables
    integer(int64), intent(in) :: coefficient(:) !! Of each
    integer(int64), intent(in) :: side(2) !! Lower and upper

    if (side(2) < no_limit) then
      call append_signed(rows, column, coefficient, max(side(2), -no_limit))
      call tighten_last(rows)
    end if
    if (side(1) > -no_limit) then
      call append_signed(rows, column, -coefficient, -min(side(1), no_limit))
      call tighten_last(rows)
    end if
  end subroutine add_constraint

  pure logical function is_small(numbers)
    integer(int64), intent(in) :: numbers(:) !! The coefficients of a row

    is_small = sum(abs(real(numbers, real64))) <= real(largest_sum, real64)
  end function is_small

end module lagrangian_handle

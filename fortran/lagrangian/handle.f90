!> From flat arrays of whole numbers to a search behind a handle.
module lagrangian_handle
  use, intrinsic :: iso_c_binding, only: c_f_pointer, c_loc, c_null_ptr
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_decision, only: borrow_objective
  use lagrangian_history, only: node_record
  use lagrangian_memory, only: secure, bytes_for
  use lagrangian_rows, only: row_list, reserve, append, append_signed, tighten_last
  use lagrangian_search, only: start_tree
  use lagrangian_tree, only: tree
  implicit none (type, external)
  private
  public :: tree, new_search, search_at

  integer(int64), parameter :: no_limit = 2_int64**62 !! The side of a constraint that has none

contains

  !> The handle of a new search, or 0 if there is no memory for it.
  function new_search(packed, long, collecting, recorded, budget_scale) result(handle)
    integer(int64), intent(in) :: packed(:) !! The problem, laid out as `unpack_program` says
    integer(int64), intent(in) :: long(:) !! Its long rows, as `unpack_long_rows` says
    logical, intent(in) :: collecting !! Whether every solution within the cutoff is wanted
    integer, intent(in) :: recorded !! The most nodes to record
    real(real64), intent(in) :: budget_scale !! Scales the budgets; 1 except in tests
    integer(int64) :: handle, bytes
    type(tree), pointer :: search
    type(row_list) :: rows
    integer :: n, status
    logical :: granted

    handle = 0
    n = int(packed(1))
    allocate (search, stat=status)
    if (status /= 0) return
    ! An entry is two numbers, a constraint up to two rows, and a long number is held four times.
    bytes = bytes_for(size(packed)/2, n, 2*int(packed(2))) + 32*size(long, kind=int64) &
            + storage_size(node_record(), int64)/8*recorded
    call secure(search%memory, bytes, granted)
    if (.not. granted) then
      deallocate (search)
      return
    end if
    call unpack_program(packed, rows)
    call borrow_objective(rows, n, search%history%borrowed)
    call start_tree(search, n, rows, long, collecting, recorded, budget_scale)
    handle = transfer(c_loc(search), handle)
  end function new_search

  !> The search behind a handle. Its caller may have used up the memory that was free when it last
  !> ran, so that has to be shown again.
  function search_at(handle) result(search)
    integer(int64), intent(in) :: handle !! From `new_search`
    type(tree), pointer :: search

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    search%memory%secured = 0
  end function search_at

  !> The layout is: the numbers of variables and of constraints; the costs to minimise; then for
  !> each constraint its length, its lower and upper sides, its columns from 0, its coefficients.
  !> The magnitudes of the costs, and of each row, add up to at most `largest_sum`.
  pure subroutine unpack_program(packed, rows)
    integer(int64), intent(in) :: packed(:)
    type(row_list), intent(out) :: rows !! The objective, then each side of each constraint
    integer :: n, i, j, at, length

    n = int(packed(1))
    call reserve(rows, 2*int(packed(2)), size(packed))
    call append(rows, [(merge(j, -j, packed(j + 2) > 0), j=1, n)], abs(packed(3:n + 2)), &
                sum(abs(packed(3:n + 2))))
    at = n + 3
    do i = 1, int(packed(2))
      length = int(packed(at))
      call add_constraint(rows, int(packed(at + 3:at + 2 + length)) + 1, &
                          packed(at + 3 + length:at + 2 + 2*length), packed(at + 1:at + 2))
      at = at + 3 + 2*length
    end do
  end subroutine unpack_program

  pure subroutine add_constraint(rows, column, coefficient, side)
    type(row_list), intent(inout) :: rows !! Receives a row for each side that can be violated
    integer, intent(in) :: column(:) !! Distinct variables
    integer(int64), intent(in) :: coefficient(:)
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

end module lagrangian_handle

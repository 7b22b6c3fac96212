!> The flat-array binding of the two 1975 programs: all that f2py sees of them.
!>
!> f2py cannot pass a derived type, so Python holds each search by its address. Every value that
!> leaves here includes the constant of the complement.
module thesis_binding
  use, intrinsic :: iso_c_binding, only: c_f_pointer, c_loc, c_null_ptr
  use, intrinsic :: iso_fortran_env, only: int8, int64
  use balas_program, only: advance_balas, balas_bound, balas_search, balas_solution, &
                           make_iteration, start_balas
  use sep_program, only: advance_sep, follow_lost_page, sep_bound, sep_search, shown_variables, &
                         start_sep
  use sep_table, only: compact_table, resize_table
  use standard_form, only: complemented_problem
  implicit none (type, external)
  private
  public :: sep_open, sep_advance, sep_least_open, sep_best, sep_rows, sep_compact, sep_resize
  public :: sep_conjecture, sep_close
  public :: balas_open, balas_advance, balas_least_open, balas_best, balas_row, balas_close

contains

  subroutine sep_open(n, m, cost, matrix, rhs, within, table_size, corrected, handle, started)
    integer, intent(in) :: n, m                                  !! Variables and constraints
    integer(int64), intent(in) :: cost(n), matrix(m, n), rhs(m)  !! Minimise under matrix x >= rhs
    integer(int64), intent(in) :: within                         !! See start_sep
    integer, intent(in) :: table_size                            !! See start_sep
    logical, intent(in) :: corrected                             !! See start_sep
    integer(int64), intent(out) :: handle                        !! To be closed in every case
    logical, intent(out) :: started                              !! See start_sep
    type(sep_search), pointer :: search

    allocate (search)
    call start_sep(search, complemented_problem(cost, matrix, rhs), within, table_size, &
                   corrected, started)
    handle = transfer(c_loc(search), handle)
  end subroutine sep_open

  subroutine sep_conjecture(handle, one)
    integer(int64), intent(in) :: handle  !! From sep_open, before any row is made
    integer(int64), intent(in) :: one     !! See follow_lost_page
    type(sep_search), pointer :: search

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    call follow_lost_page(search, one)
  end subroutine sep_conjecture

  subroutine sep_advance(handle, last_iteration, event, iterations)
    integer(int64), intent(in) :: handle          !! From sep_open
    integer(int64), intent(in) :: last_iteration  !! See advance_sep
    integer, intent(out) :: event                 !! See advance_sep
    integer(int64), intent(out) :: iterations     !! Made so far
    type(sep_search), pointer :: search
    !f2py threadsafe

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    call advance_sep(search, last_iteration, event)
    iterations = search%iterations
  end subroutine sep_advance

  subroutine sep_least_open(handle, bound)
    integer(int64), intent(in) :: handle  !! From sep_open
    integer(int64), intent(out) :: bound  !! See sep_bound
    type(sep_search), pointer :: search

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    bound = sep_bound(search) + search%problem%constant
  end subroutine sep_least_open

  subroutine sep_best(handle, n, found, value, x)
    integer(int64), intent(in) :: handle  !! From sep_open
    integer, intent(in) :: n              !! The number of variables
    logical, intent(out) :: found         !! Whether there is a solution yet
    integer(int64), intent(out) :: value  !! Of the last solution accepted
    integer(int8), intent(out) :: x(n)    !! INDSOL
    type(sep_search), pointer :: search

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    found = search%best%found
    value = search%best%value + search%problem%constant
    x = merge(1_int8, 0_int8, search%best%x)
  end subroutine sep_best

  subroutine sep_rows(handle, n, skipped, length, cells, x)
    integer(int64), intent(in) :: handle             !! From sep_open
    integer, intent(in) :: n                         !! The number of variables
    integer, intent(in) :: skipped, length           !! The rows wanted, among those in use
    integer(int64), intent(out) :: cells(length, 6)  !! ITER, PREDES, VALZ, SOL, NBIND and VER
    integer(int8), intent(out) :: x(length, n)       !! IND
    type(sep_search), pointer :: search
    integer :: i

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    do i = 1, length
      associate (row => search%table%rows(skipped + i))
        cells(i, :3) = [row%iteration, row%parent, row%value + search%problem%constant]
        cells(i, 4:) = [merge(1, 0, row%solution), row%fixed, merge(1, 0, row%viable)]
      end associate
      x(i, :) = merge(1_int8, 0_int8, shown_variables(search, skipped + i))
    end do
  end subroutine sep_rows

  subroutine sep_compact(handle, kept, overflowed)
    integer(int64), intent(in) :: handle  !! From sep_open
    integer, intent(out) :: kept          !! The rows that stay
    logical, intent(out) :: overflowed    !! See compact_table
    type(sep_search), pointer :: search
    !f2py threadsafe

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    call compact_table(search%table, overflowed)
    kept = search%table%length
  end subroutine sep_compact

  subroutine sep_resize(handle, table_size, resized)
    integer(int64), intent(in) :: handle  !! From sep_open
    integer, intent(in) :: table_size     !! See resize_table
    logical, intent(out) :: resized       !! See resize_table
    type(sep_search), pointer :: search
    !f2py threadsafe

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    call resize_table(search%table, search%problem%variables, table_size, resized)
  end subroutine sep_resize

  subroutine sep_close(handle)
    integer(int64), intent(in) :: handle  !! From sep_open; void afterwards
    type(sep_search), pointer :: search

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    deallocate (search)
  end subroutine sep_close

  subroutine balas_open(n, m, cost, matrix, rhs, within, corrected, handle)
    integer, intent(in) :: n, m                                  !! Variables and constraints
    integer(int64), intent(in) :: cost(n), matrix(m, n), rhs(m)  !! Minimise under matrix x >= rhs
    integer(int64), intent(in) :: within                         !! See start_balas
    logical, intent(in) :: corrected                             !! See start_balas
    integer(int64), intent(out) :: handle                        !! To be closed
    type(balas_search), pointer :: search

    allocate (search)
    call start_balas(search, complemented_problem(cost, matrix, rhs), within, corrected)
    handle = transfer(c_loc(search), handle)
  end subroutine balas_open

  subroutine balas_advance(handle, last_iteration, event, iterations)
    integer(int64), intent(in) :: handle          !! From balas_open
    integer(int64), intent(in) :: last_iteration  !! See advance_balas
    integer, intent(out) :: event                 !! See advance_balas
    integer(int64), intent(out) :: iterations     !! Made so far
    type(balas_search), pointer :: search
    !f2py threadsafe

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    call advance_balas(search, last_iteration, event)
    iterations = search%iterations
  end subroutine balas_advance

  subroutine balas_least_open(handle, bound)
    integer(int64), intent(in) :: handle  !! From balas_open
    integer(int64), intent(out) :: bound  !! See balas_bound
    type(balas_search), pointer :: search

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    bound = balas_bound(search) + search%problem%constant
  end subroutine balas_least_open

  subroutine balas_best(handle, n, found, value, x)
    integer(int64), intent(in) :: handle  !! From balas_open
    integer, intent(in) :: n              !! The number of variables
    logical, intent(out) :: found         !! Whether there is a solution yet
    integer(int64), intent(out) :: value  !! Of the last solution accepted
    integer(int8), intent(out) :: x(n)    !! INDSOL
    type(balas_search), pointer :: search

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    found = search%best%found
    value = search%best%value + search%problem%constant
    x = merge(1_int8, 0_int8, balas_solution(search))
  end subroutine balas_best

  !> Make one row and give it as the program printed it.
  subroutine balas_row(handle, n, cells, x, accepted)
    integer(int64), intent(in) :: handle     !! From balas_open, after the event rows_spent
    integer, intent(in) :: n                 !! The number of variables
    integer(int64), intent(out) :: cells(4)  !! ITER, PREDES, VALZ and SOL
    integer(int8), intent(out) :: x(n)       !! IND
    logical, intent(out) :: accepted         !! See make_iteration
    type(balas_search), pointer :: search

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    call make_iteration(search, accepted)
    associate (row => search%path(search%depth))
      cells = [row%iteration, row%parent, row%value + search%problem%constant, &
               merge(1_int64, 0_int64, row%solution)]
    end associate
    x = merge(1_int8, 0_int8, search%x)
  end subroutine balas_row

  subroutine balas_close(handle)
    integer(int64), intent(in) :: handle  !! From balas_open; void afterwards
    type(balas_search), pointer :: search

    call c_f_pointer(transfer(handle, c_null_ptr), search)
    deallocate (search)
  end subroutine balas_close

end module thesis_binding

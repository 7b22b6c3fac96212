!> Rows whose numbers are too long for 64 bits, in digits of 32.
!>
!> The search works on copies that are rounded down, which admit every solution and perhaps a few
!> other points. The full rows here reject those points, and decide between costs that round alike.
module lagrangian_long_rows
  use, intrinsic :: iso_fortran_env, only: int8, int64
  use lagrangian_rows, only: objective, holds_at
  implicit none (type, external)
  private
  public :: long_rows, unpack_long_rows, load_of, first_overloaded, no_row

  integer, parameter :: digit_bits = 32, no_row = -1

  !> The least digit comes first. Carries are put off, so a digit may have any size and sign.
  type :: long_row
    integer, allocatable :: literal(:)
    integer(int64), allocatable :: weight(:, :) !! The digits of each weight make one column
    integer(int64), allocatable :: capacity(:)
  end type long_row

  type :: long_rows
    type(long_row), allocatable :: row(:) !! Row 0 is the objective, with no digits if it is short
    logical, allocatable :: charges(:) !! For each literal, whether it is in some long row
    logical :: exist = .false. !! Whether any row is long
  end type long_rows

contains

  !> The layout is: the number of constraints; then for the objective and for each of them its
  !> length, its number of digits, its literals, its capacity and its weights.
  pure subroutine unpack_long_rows(packed, variables, long)
    integer(int64), intent(in) :: packed(:)
    integer, intent(in) :: variables
    type(long_rows), intent(out) :: long
    integer :: i, at, length, digits

    allocate (long%row(objective:packed(1)))
    allocate (long%charges(-variables:variables), source=.false.)
    at = 2
    do i = objective, int(packed(1))
      length = int(packed(at))
      digits = int(packed(at + 1))
      long%row(i)%literal = int(packed(at + 2:at + 1 + length))
      at = at + 2 + length
      long%row(i)%capacity = packed(at:at + digits - 1)
      long%row(i)%weight = reshape(packed(at + digits:at + digits*(length + 1) - 1), &
                                   [digits, length])
      at = at + digits*(length + 1)
      long%charges(long%row(i)%literal) = .true.
      long%exist = long%exist .or. digits > 0
    end do
  end subroutine unpack_long_rows

  !> The weight of the literals of a row that hold.
  pure function load_of(row, truth) result(load)
    type(long_row), intent(in) :: row
    integer(int8), intent(in) :: truth(:) !! 1 or -1 for each fixed variable, and 0 if free
    integer(int64), allocatable :: load(:)
    integer :: k

    allocate (load(size(row%capacity)), source=0_int64)
    do k = 1, size(row%literal)
      if (holds_at(row%literal(k), truth(abs(row%literal(k))))) load(:) = load + row%weight(:, k)
    end do
  end function load_of

  !> The first row that is over its capacity, or `no_row`.
  pure integer function first_overloaded(long, truth) result(i)
    type(long_rows), intent(in) :: long
    integer(int8), intent(in) :: truth(:) !! 1 or -1 for each fixed variable, and 0 if free

    do i = objective, ubound(long%row, 1)
      if (is_negative(long%row(i)%capacity - load_of(long%row(i), truth))) return
    end do
    i = no_row
  end function first_overloaded

  pure logical function is_negative(digit)
    integer(int64), intent(in) :: digit(:) !! One number, the least digit first
    integer(int64) :: carry
    integer :: k

    carry = 0
    do k = 1, size(digit)
      carry = shifta(digit(k) + carry, digit_bits)
    end do
    is_negative = carry < 0
  end function is_negative

end module lagrangian_long_rows

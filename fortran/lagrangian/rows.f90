!> Every constraint in one form: the weights of the true literals add up to at most a capacity.
!>
!> Literal j stands for x(j) = 1 and literal -j for x(j) = 0, so all weights are positive: this is
!> the complementing of Bezaut (1975, II.C), done row by row. Row 0 is the objective.
module lagrangian_rows
  use, intrinsic :: iso_fortran_env, only: int8, int64, real64
  use lagrangian_sorting, only: falling_order
  implicit none (type, external)
  private
  public :: row_list, objective, reserve, append, append_signed, tighten_last, share_of, largest_sum
  public :: move_rows, holds_at, load_at, is_mirror, has_crossed_sides, is_clique, has_enough_cuts

  integer, parameter :: objective = 0
  !> The most that the weights of a row add up to. A few such sums together still fit in 64 bits.
  integer(int64), parameter :: largest_sum = 2_int64**60

  type :: row_list
    integer :: last = -1 !! The number of the last row
    integer, allocatable :: start(:) !! Row i is entries start(i) to start(i + 1) - 1
    integer, allocatable :: literal(:)
    integer(int64), allocatable :: weight(:) !! Within each row, from the heaviest to the lightest
    integer(int64), allocatable :: capacity(:)
  end type row_list

contains

  !> Make an empty list.
  pure subroutine reserve(rows, constraints, entries)
    type(row_list), intent(out) :: rows
    integer, intent(in) :: constraints !! Rows that it can hold besides the objective
    integer, intent(in) :: entries !! Literals that it can hold

    allocate (rows%start(0:constraints + 1), rows%capacity(0:constraints))
    allocate (rows%literal(entries + 1), rows%weight(entries + 1))
    rows%start(0) = 1
  end subroutine reserve

  !> Add a row whose weights are in any order. Weights of zero are left out.
  pure subroutine append(rows, literal, weight, capacity)
    type(row_list), intent(inout) :: rows
    integer, intent(in) :: literal(:) !! At most one for each variable
    integer(int64), intent(in), contiguous :: weight(:) !! None is negative
    integer(int64), intent(in) :: capacity !! The most that the true literals may weigh
    integer :: first, length

    first = rows%start(rows%last + 1)
    length = count(weight > 0)
    call make_room(rows, first + length)
    associate (order => falling_order(weight))
      rows%literal(first:first + length - 1) = literal(order(:length))
      rows%weight(first:first + length - 1) = weight(order(:length))
    end associate
    rows%last = rows%last + 1
    rows%start(rows%last + 1) = first + length
    rows%capacity(rows%last) = capacity
  end subroutine append

  !> Double the arrays if they are too short for one more row.
  pure subroutine make_room(rows, entries)
    type(row_list), intent(inout) :: rows
    integer, intent(in) :: entries !! Literals that it must hold
    type(row_list) :: larger
    integer :: used

    if (entries <= size(rows%literal) .and. rows%last < ubound(rows%capacity, 1)) return
    call reserve(larger, 2*(rows%last + 1), 2*entries)
    used = rows%start(rows%last + 1) - 1
    larger%last = rows%last
    larger%start(:rows%last + 1) = rows%start(:rows%last + 1)
    larger%capacity(:rows%last) = rows%capacity(:rows%last)
    larger%literal(:used) = rows%literal(:used)
    larger%weight(:used) = rows%weight(:used)
    call move_rows(larger, rows)
  end subroutine make_room

  pure subroutine move_rows(from, to)
    type(row_list), intent(inout) :: from !! Is left without its arrays
    type(row_list), intent(out) :: to

    to%last = from%last
    call move_alloc(from%start, to%start)
    call move_alloc(from%literal, to%literal)
    call move_alloc(from%weight, to%weight)
    call move_alloc(from%capacity, to%capacity)
  end subroutine move_rows

  !> Add the row: sum of coefficient*x(column) <= limit, divided by its common divisor.
  pure subroutine append_signed(rows, column, coefficient, limit)
    type(row_list), intent(inout) :: rows
    integer, intent(in) :: column(:) !! Distinct variables
    integer(int64), intent(in) :: coefficient(:) !! Positive or negative
    integer(int64), intent(in) :: limit !! The right-hand side
    integer(int64), allocatable :: weight(:)
    integer(int64) :: capacity, divisor

    allocate (weight, source=abs(coefficient))
    capacity = limit - sum(coefficient, mask=coefficient < 0)
    divisor = common_divisor(weight)
    if (divisor > 1) weight = weight/divisor
    capacity = merge(capacity/divisor, -1_int64, capacity >= 0)
    call append(rows, merge(column, -column, coefficient > 0), weight, capacity)
  end subroutine append_signed

  !> Drop the last row if nothing can violate it. Otherwise lower each weight to the excess of all
  !> weights over the capacity, which admits the same 0-1 points and fewer fractional ones.
  pure subroutine tighten_last(rows)
    type(row_list), intent(inout) :: rows !! A list whose last row is a constraint
    integer(int64) :: excess
    integer :: k

    associate (first => rows%start(rows%last), last => rows%start(rows%last + 1) - 1, &
               capacity => rows%capacity(rows%last))
      excess = sum(rows%weight(first:last)) - capacity
      if (excess > 0) then
        do k = first, last
          if (rows%weight(k) <= excess) exit
          capacity = capacity - (rows%weight(k) - excess)
          rows%weight(k) = excess
        end do
      end if
    end associate
    if (excess <= 0) rows%last = rows%last - 1
  end subroutine tighten_last

  !> Whether a constraint has the weights of the one before it, on the opposite literals: the two
  !> sides of an equation or of a range.
  pure logical function is_mirror(rows, i)
    type(row_list), intent(in) :: rows
    integer, intent(in) :: i !! A constraint

    associate (a => rows%start(i - 1), b => rows%start(i), c => rows%start(i + 1))
      is_mirror = i > 1 .and. b - a == c - b
      if (is_mirror) is_mirror = all(rows%literal(a:b - 1) == -rows%literal(b:c - 1)) &
                                 .and. all(rows%weight(a:b - 1) == rows%weight(b:c - 1))
    end associate
  end function is_mirror

  !> Whether the two sides of some equation or range leave no value between them, as in
  !> 2x + 2y = 1. Propagation cannot see that, and the simplex is given both as one row.
  pure logical function has_crossed_sides(rows) result(crossed)
    type(row_list), intent(in) :: rows
    integer :: i

    crossed = .false.
    do i = 2, rows%last
      if (.not. is_mirror(rows, i)) cycle
      crossed = sum(rows%capacity(i - 1:i)) < sum(rows%weight(rows%start(i):rows%start(i + 1) - 1))
      if (crossed) return
    end do
  end function has_crossed_sides

  !> Whether no two literals of a constraint can hold together.
  elemental logical function is_clique(rows, i)
    type(row_list), intent(in) :: rows
    integer, intent(in) :: i !! A constraint that is not empty

    is_clique = 2*rows%weight(rows%start(i + 1) - 1) > rows%capacity(i)
  end function is_clique

  !> Whether new cuts have as many entries as the rows. More would slow every node too much.
  pure logical function has_enough_cuts(cuts, rows)
    type(row_list), intent(in) :: cuts, rows
    integer, parameter :: always_allowed = 1000 !! Entries, so that a small problem gets its cuts

    has_enough_cuts = cuts%start(cuts%last + 1) >= rows%start(rows%last + 1) + always_allowed
  end function has_enough_cuts

  !> Whether a literal is true.
  elemental logical function holds_at(literal, truth)
    integer, intent(in) :: literal
    integer(int8), intent(in) :: truth !! 1 if its variable is 1, -1 if 0, and 0 if it is free

    holds_at = literal*truth > 0
  end function holds_at

  !> The weight of the literals of a row that hold.
  pure integer(int64) function load_at(rows, i, truth) result(load)
    type(row_list), intent(in) :: rows
    integer, intent(in) :: i
    integer(int8), intent(in) :: truth(:) !! For each variable, as in `holds_at`
    integer :: k

    load = 0
    do k = rows%start(i), rows%start(i + 1) - 1
      if (holds_at(rows%literal(k), truth(abs(rows%literal(k))))) load = load + rows%weight(k)
    end do
  end function load_at

  !> The value of each literal at a fractional point, x or 1 - x: its share.
  pure function share_of(literal, point) result(share)
    integer, intent(in) :: literal(:)
    real(real64), intent(in) :: point(:) !! The value of each variable
    real(real64), allocatable :: share(:)

    share = merge(point(abs(literal)), 1 - point(abs(literal)), literal > 0)
  end function share_of

  !> The greatest common divisor, or 1 if all are zero.
  pure function common_divisor(numbers) result(divisor)
    integer(int64), intent(in) :: numbers(:) !! None is negative
    integer(int64) :: divisor, other, remainder
    integer :: k

    divisor = 0
    do k = 1, size(numbers)
      other = numbers(k)
      do while (other /= 0)
        remainder = mod(divisor, other)
        divisor = other
        other = remainder
      end do
      if (divisor == 1) exit
    end do
    divisor = max(divisor, 1_int64)
  end function common_divisor

end module lagrangian_rows

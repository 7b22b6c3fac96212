!> Cuts from parity: add up some rows, halve the sum and round it down (zero-half cuts).
!>
!> Count each variable from its nearer whole value. The cut is violated if the sum's capacity is
!> odd, and its slack and its variables of odd weight together come to less than 1. Elimination
!> modulo 2 looks for such sums. Any sum gives a true inequality.
module lagrangian_parity
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_rows, only: row_list, append_signed, share_of, is_mirror, has_enough_cuts
  use lagrangian_sorting, only: falling_order
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: find_parity_cuts

  !> The elimination takes at most `width` fractional variables, and twice as many rows, since its
  !> work grows with their product.
  integer, parameter :: words = 16, width = 64*words
  !> The most rows in a sum, and literals in a row. A dense cut would slow every node.
  integer, parameter :: most_terms = 15, longest_row = 40
  integer(int64), parameter :: heaviest = 2**20 !! With weights up to this, no sum can overflow
  real(real64), parameter :: negligible = 1e-4_real64 !! A distance that may be the simplex's error
  !> The loss of a sum is its slack plus the distances of its odd variables. The cut is violated
  !> by (1 - loss)/2, so this asks for a violation of 0.1.
  real(real64), parameter :: most_loss = 0.8_real64
  !> A pivot passes its slack on to other sums, so a unit of slack is as bad as this many terms.
  integer, parameter :: slack_penalty = 100
  !> The work of writing a cut, for each variable; of testing a sum; and of adding two sums.
  integer, parameter :: work_per_variable = 20, work_per_test = 8, work_per_addition = 100

  type :: row_sum
    integer :: terms = 0
    integer :: row(most_terms) = 0
    integer(int64) :: odd_weights(0:words - 1) = 0 !! A bit for each fractional variable
    logical :: odd_capacity = .false.
    real(real64) :: slack = 0
  end type row_sum

contains

  pure subroutine find_parity_cuts(system, point, cuts)
    type(row_system), intent(inout) :: system !! Every variable is free; only its work changes
    real(real64), intent(in) :: point(:) !! The point to cut off
    type(row_list), intent(inout) :: cuts
    type(row_sum), allocatable :: sums(:)
    integer, allocatable :: fractional(:)
    real(real64), allocatable :: distance(:)
    logical, allocatable :: odd(:)
    integer :: bit, k, pivot

    allocate (distance, source=min(point, 1 - point))
    fractional = falling_order(distance)
    fractional = fractional(:min(count(distance > negligible), width))
    distance = distance(fractional)
    sums = tight_rows(system%rows, point, fractional)
    do bit = 0, size(fractional) - 1
      odd = btest(sums%odd_weights(bit/64), mod(bit, 64)) .and. sums%terms > 0
      if (.not. any(odd)) cycle
      pivot = minloc(sums%terms + slack_penalty*sums%slack, 1, odd)
      do k = 1, size(sums)
        if (k == pivot .or. .not. odd(k)) cycle
        call add_to(sums(k), sums(pivot))
        if (.not. is_violated(sums(k), distance)) cycle
        call cut_half(system%rows, sums(k)%row(:sums(k)%terms), point, cuts)
        sums(k)%terms = 0
        system%work = system%work + work_per_variable*size(point)
        if (has_enough_cuts(cuts, system%rows)) return
      end do
      sums(pivot)%terms = 0
      system%work = system%work + work_per_test*size(sums) + work_per_addition*count(odd)
    end do
  end subroutine find_parity_cuts

  !> The short rows that have little slack at the point, each as a sum of one term.
  pure function tight_rows(rows, point, fractional) result(sums)
    type(row_list), intent(in) :: rows
    real(real64), intent(in) :: point(:) !! The point to cut off
    integer, intent(in) :: fractional(:) !! The variable of each bit
    type(row_sum), allocatable :: sums(:)
    type(row_sum) :: one
    integer, allocatable :: bit(:)
    real(real64), allocatable :: share(:)
    integer(int64) :: held
    integer :: i, k, b, found

    allocate (bit(size(point)), source=-1)
    bit(fractional) = [(k, k=0, size(fractional) - 1)]
    allocate (sums(min(rows%last, 2*width)), share(0))
    found = 0
    do i = 1, rows%last
      associate (literal => rows%literal(rows%start(i):rows%start(i + 1) - 1), &
                 weight => rows%weight(rows%start(i):rows%start(i + 1) - 1))
        if (found == size(sums) .or. size(weight) > longest_row) cycle
        if (weight(1) > heaviest .or. is_mirror(rows, i)) cycle
        share = share_of(literal, point)
        held = sum(weight, mask=point(abs(literal)) > 0.5_real64 .eqv. literal > 0)
        one = row_sum(1, i, 0, btest(rows%capacity(i) - held, 0), &
                      max(real(rows%capacity(i), real64) - sum(weight*share), 0.0_real64))
        do k = 1, size(literal)
          b = bit(abs(literal(k)))
          if (b < 0 .or. .not. btest(weight(k), 0)) cycle
          one%odd_weights(b/64) = ibset(one%odd_weights(b/64), mod(b, 64))
        end do
      end associate
      if (one%slack > most_loss/2 .or. all(one%odd_weights == 0)) cycle
      found = found + 1
      sums(found) = one
    end do
    sums = sums(:found)
  end function tight_rows

  !> Add two sums modulo 2, so a row that is in both drops out. One that grows too long is emptied.
  pure subroutine add_to(total, other)
    type(row_sum), intent(inout) :: total
    type(row_sum), intent(in) :: other
    integer :: k, place

    do k = 1, other%terms
      place = findloc(total%row(:total%terms), other%row(k), 1)
      if (place > 0) then
        total%row(place) = total%row(total%terms)
        total%terms = total%terms - 1
      else if (total%terms < most_terms) then
        total%terms = total%terms + 1
        total%row(total%terms) = other%row(k)
      else
        total%terms = 0
        return
      end if
    end do
    total%odd_weights = ieor(total%odd_weights, other%odd_weights)
    total%odd_capacity = total%odd_capacity .neqv. other%odd_capacity
    total%slack = total%slack + other%slack
  end subroutine add_to

  pure logical function is_violated(total, distance)
    type(row_sum), intent(in) :: total
    real(real64), intent(in) :: distance(0:) !! From each bit's variable to 0 or 1
    real(real64) :: loss
    integer(int64) :: bits
    integer :: w

    loss = merge(total%slack, 1.0_real64, total%odd_capacity .and. total%terms > 0)
    do w = 0, words - 1
      bits = total%odd_weights(w)
      do while (bits /= 0 .and. loss < most_loss)
        loss = loss + distance(64*w + trailz(bits))
        bits = ibclr(bits, trailz(bits))
      end do
    end do
    is_violated = loss < most_loss
  end function is_violated

  !> Add up the rows and halve the sum. Each odd coefficient is first made even by adding x <= 1 or
  !> -x <= 0, whichever has less slack at the point.
  pure subroutine cut_half(rows, terms, point, cuts)
    type(row_list), intent(in) :: rows
    integer, intent(in) :: terms(:) !! The rows to add up
    real(real64), intent(in) :: point(:) !! The point to cut off
    type(row_list), intent(inout) :: cuts
    integer(int64), allocatable :: coefficient(:)
    integer, allocatable :: used(:)
    integer(int64) :: limit
    integer :: t, k, l

    allocate (coefficient(size(point)), source=0_int64)
    limit = sum(rows%capacity(terms))
    do t = 1, size(terms)
      do k = rows%start(terms(t)), rows%start(terms(t) + 1) - 1
        l = rows%literal(k)
        coefficient(abs(l)) = coefficient(abs(l)) + sign(1, l)*rows%weight(k)
        if (l < 0) limit = limit - rows%weight(k)
      end do
    end do
    limit = limit + count(btest(coefficient, 0) .and. point > 0.5_real64)
    coefficient(:) = shifta(coefficient + merge(1, 0, point > 0.5_real64), 1)
    used = pack([(k, k=1, size(point))], coefficient /= 0)
    if (sum(coefficient*point) <= shifta(limit, 1) + negligible) return
    call append_signed(cuts, used, coefficient(used), shifta(limit, 1))
  end subroutine cut_half

end module lagrangian_parity

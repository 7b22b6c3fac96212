!> Cuts by mixed-integer rounding: rows that every solution satisfies and a given point does not.
!>
!> Each group of a row is counted from a base weight: with s = 1 - sum(literals), which is 0 or 1,
!> it weighs base + sum((weight - base)*literal) - base*s. The row is then divided and rounded.
!> Any bases and any divisor give a true inequality in whole numbers; the point only guides them.
module lagrangian_mir_cuts
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_covers, only: cut_cover
  use lagrangian_groups, only: grouped_row, cliques, find_cliques, group_row
  use lagrangian_rows, only: row_list, append, append_signed, share_of, has_enough_cuts
  use lagrangian_sorting, only: falling_order
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: find_roundings

  !> A share this near 0 or 1 counts as such. It is wide, since the ascent's point is rough.
  real(real64), parameter :: negligible = 0.02_real64
  !> The least distance from the point to a cut. A nearer cut hardly moves the bound.
  real(real64), parameter :: least_depth = 0.03_real64
  !> Fractional literals that may suggest a divisor or a base. Each costs six roundings of the row.
  integer, parameter :: most_trials = 3
  !> The work of those roundings for each literal. Their allocations count as a few literals more.
  integer, parameter :: work_per_literal = 100*most_trials, literals_of_overhead = 10

  !> One way to round a row.
  type :: recipe
    integer(int64), allocatable :: base(:) !! One for each group
    integer(int64) :: divisor = 1
    real(real64) :: depth = -huge(0.0_real64) !! From the point to the cut that it makes
  end type recipe

contains

  !> Try three cuts on each constraint, until the budget is spent: a count, a cover and a rounding.
  pure subroutine find_roundings(system, point, budget, cuts, covers)
    type(row_system), intent(inout) :: system !! Every variable is free; only its work changes
    real(real64), intent(in) :: point(:) !! The point to cut off
    integer(int64), intent(in) :: budget !! The work allowed
    type(row_list), intent(inout) :: cuts
    integer, intent(inout) :: covers !! Counts those that come from covers
    type(cliques) :: known
    type(grouped_row) :: row
    real(real64), allocatable :: share(:)
    integer(int64) :: deadline
    integer :: i, first, last, before

    deadline = system%work + budget
    allocate (share(0))
    call find_cliques(system, known)
    associate (rows => system%rows)
      do i = 1, rows%last
        first = rows%start(i)
        last = rows%start(i + 1) - 1
        share = share_of(rows%literal(first:last), point)
        if (.not. is_promising(rows%weight(first:last), rows%capacity(i), share)) cycle
        call cut_count(rows%literal(first:last), rows%weight(first:last), rows%capacity(i), share, &
                       cuts)
        before = cuts%last
        call cut_cover(rows%literal(first:last), rows%weight(first:last), rows%capacity(i), share, &
                       cuts, system%work)
        covers = covers + cuts%last - before
        call group_row(rows%literal(first:last), rows%weight(first:last), rows%capacity(i), known, &
                       row, system%work)
        call cut_row(row, share_of(row%literal, point), cuts)
        system%work = system%work + work_per_literal*(size(row%literal) + literals_of_overhead)
        if (system%work > deadline .or. has_enough_cuts(cuts, rows)) exit
      end do
    end associate
  end subroutine find_roundings

  !> Whether a row can give a cut: it does more than count its literals, the point nearly fills it,
  !> and one of its variables is fractional.
  pure logical function is_promising(weight, capacity, share)
    integer(int64), intent(in) :: weight(:) !! A row's weights
    integer(int64), intent(in) :: capacity
    real(real64), intent(in) :: share(:) !! The value of each literal at the point

    is_promising = (weight(1) > weight(size(weight)) .or. mod(capacity, weight(1)) /= 0) &
                   .and. sum(real(weight, real64)*share) > real(capacity - weight(1)/2, real64) &
                   .and. any(min(share, 1 - share) >= negligible)
  end function is_promising

  !> The plainest rounding: no more literals can hold than the lightest that fit together.
  pure subroutine cut_count(literal, weight, capacity, share, cuts)
    integer, intent(in) :: literal(:) !! A row's literals
    integer(int64), intent(in) :: weight(:) !! Their weights, falling
    integer(int64), intent(in) :: capacity !! Less than the sum of the weights
    real(real64), intent(in) :: share(:) !! The value of each literal at the point
    type(row_list), intent(inout) :: cuts
    integer(int64) :: room
    integer :: fitting

    room = capacity
    do fitting = 0, size(weight) - 1
      room = room - weight(size(weight) - fitting)
      if (room < 0) exit
    end do
    if (sum(share) < fitting + negligible) return
    call append(cuts, literal, spread(1_int64, 1, size(literal)), int(fitting, int64))
  end subroutine cut_count

  !> Improve two recipes, and keep the cut that lies farther from the point.
  pure subroutine cut_row(row, share, cuts)
    type(grouped_row), intent(in) :: row
    real(real64), intent(in) :: share(:) !! The value of each literal at the point
    type(row_list), intent(inout) :: cuts
    type(recipe) :: best, other
    integer(int64), allocatable :: coefficient(:)
    integer(int64) :: limit

    best = best_recipe(row, share, likeliest_weights(row, share))
    other = best_recipe(row, share, heaviest_weights(row))
    if (other%depth > best%depth) best = other
    if (best%depth < least_depth) return
    call round_row(row, best, coefficient, limit)
    call append_signed(cuts, row%literal, coefficient, limit)
  end subroutine cut_row

  !> For each group, the weight of the literal that holds most, or 0 if none holding is likelier.
  pure function likeliest_weights(row, share) result(base)
    type(grouped_row), intent(in) :: row
    real(real64), intent(in) :: share(:) !! The value of each literal at the point
    integer(int64), allocatable :: base(:)
    real(real64), allocatable :: top(:)
    integer :: k

    allocate (base(size(share)), source=0_int64)
    allocate (top(size(share)), source=1.0_real64)
    do k = 1, size(share)
      top(row%group(k)) = top(row%group(k)) - share(k)
    end do
    do k = 1, size(share)
      if (share(k) <= top(row%group(k))) cycle
      top(row%group(k)) = share(k)
      base(row%group(k)) = row%weight(k)
    end do
  end function likeliest_weights

  !> For each group, the most that it can weigh.
  pure function heaviest_weights(row) result(base)
    type(grouped_row), intent(in) :: row
    integer(int64), allocatable :: base(:)
    integer :: k

    allocate (base(size(row%weight)), source=0_int64)
    do k = 1, size(row%weight)
      base(row%group(k)) = max(base(row%group(k)), row%weight(k))
    end do
  end function heaviest_weights

  !> Try the divisors that the fractional literals suggest, then move their bases one at a time.
  pure function best_recipe(row, share, base) result(best)
    type(grouped_row), intent(in) :: row
    real(real64), intent(in) :: share(:) !! The value of each literal at the point
    integer(int64), intent(in) :: base(:) !! The bases to start from
    type(recipe) :: best, trial
    integer, allocatable :: fractional(:)
    integer(int64) :: weight
    integer :: k, t

    allocate (fractional, source=falling_order(min(share, 1 - share)))
    fractional = fractional(:min(count(min(share, 1 - share) >= negligible), most_trials))
    trial = recipe(base, abs(row%weight(1)))
    call try(row, share, trial, best)
    do t = 1, size(fractional)
      k = fractional(t)
      weight = abs(row%weight(k) - base(row%group(k)))
      trial%divisor = merge(weight, abs(row%weight(k)), weight > 0)
      call try(row, share, trial, best)
      trial%divisor = (trial%divisor + 1)/2
      call try(row, share, trial, best)
    end do
    do t = 1, size(fractional)
      k = fractional(t)
      trial = best
      weight = row%weight(k)
      trial%base(row%group(k)) = merge(0_int64, weight, best%base(row%group(k)) == weight)
      call try(row, share, trial, best)
    end do
  end function best_recipe

  !> Keep a recipe if its cut is the deepest so far. Only coefficients that count at the point enter
  !> the cut's norm, so that strengthening the others does not make it seem shallower.
  pure subroutine try(row, share, trial, best)
    type(grouped_row), intent(in) :: row
    real(real64), intent(in) :: share(:) !! The value of each literal at the point
    type(recipe), intent(in) :: trial
    type(recipe), intent(inout) :: best !! Becomes the trial, if that is deeper
    integer(int64), allocatable :: coefficient(:)
    integer(int64) :: limit
    real(real64) :: depth, squares

    call round_row(row, trial, coefficient, limit)
    associate (a => real(coefficient, real64))
      depth = sum(a*share) - real(limit, real64)
      squares = sum(a**2, mask=merge(share, 1 - share, a > 0) > negligible)
      depth = depth/sqrt(max(squares, 1.0_real64))
    end associate
    if (depth > best%depth) best = recipe(trial%base, trial%divisor, depth)
  end subroutine try

  !> The cut, with each s written out again. No coefficient is larger than the weight it replaces.
  pure subroutine round_row(row, how, coefficient, limit)
    type(grouped_row), intent(in) :: row
    type(recipe), intent(in) :: how !! The bases and the divisor
    integer(int64), allocatable, intent(out) :: coefficient(:) !! One for each literal
    integer(int64), intent(out) :: limit !! The right-hand side
    integer(int64), allocatable :: slack_coefficient(:)
    integer(int64) :: rest

    limit = row%capacity - sum(how%base)
    rest = modulo(limit, how%divisor)
    allocate (slack_coefficient, source=rounded(-how%base, how%divisor, rest))
    coefficient = rounded(row%weight - how%base(row%group), how%divisor, rest) &
                  - slack_coefficient(row%group)
    limit = rounded(limit, how%divisor, rest) - sum(slack_coefficient)
  end subroutine round_row

  !> The rounding function, scaled to whole numbers. It never falls, and is superadditive.
  elemental integer(int64) function rounded(number, divisor, rest)
    integer(int64), intent(in) :: number !! A weight or the capacity
    integer(int64), intent(in) :: divisor !! Positive
    integer(int64), intent(in) :: rest !! The capacity, modulo the divisor
    integer(int64) :: remainder

    rounded = 0
    if (number == 0) return
    remainder = modulo(number, divisor)
    rounded = (number - remainder)/divisor*(divisor - rest) + max(remainder - rest, 0_int64)
  end function rounded

end module lagrangian_mir_cuts

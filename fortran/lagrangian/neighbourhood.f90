!> A heuristic: fix most variables as in the incumbent, and give the rest to a small search.
!>
!> A variable tends to stay free if the incumbent and a fractional point disagree on it, or if its
!> reduced cost at the root is small. `pacing.f90` decides how many stay free.
module lagrangian_neighbourhood
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_pacing, only: neighbourhood_budget, judge_neighbourhood
  use lagrangian_rows, only: row_list
  use lagrangian_search, only: start_tree, advance
  use lagrangian_sorting, only: falling_order
  use lagrangian_steering, only: take_suggestion
  use lagrangian_subproblem, only: subproblem, restrict
  use lagrangian_system, only: row_system, free, set_up, fix, undo, propagate
  use lagrangian_tree, only: tree, secure_round, running, finished
  implicit none (type, external)
  private
  public :: advance_with_heuristic

  integer(int64), parameter :: no_long_rows(3) = 0

  !> Two kinds take turns. The first compares the incumbent with the root's point. The second
  !> compares it with the current node's, and fixes variables at 1 first, which settles whole rows.
  integer, parameter :: near_root = 1, near_node = 2
  !> The most of the root's free variables to leave free. More would just repeat the main search.
  real(real64), parameter :: largest_share = 0.7_real64
  !> Added to each reduced cost, as a share of the gap, so that those of 0 are shuffled too.
  real(real64), parameter :: least_price = 0.02_real64
  !> Chance raises a variable's score by up to this multiple, so that neighbourhoods differ.
  integer, parameter :: most_noise = 2
  !> In the second kind a variable at 1 scores up to this, which puts most ahead of those at 0.
  integer, parameter :: score_at_one = 20
  !> A high power of the agreement frees a variable on which the point differs even a little.
  integer, parameter :: agreement_power = 4
  !> A linear congruential generator, which gives the same numbers with every compiler.
  integer(int64), parameter :: noise_factor = 48271, noise_step = 11, noise_modulus = 2147483647
  !> The work of choosing a neighbourhood, for each entry and each variable.
  integer, parameter :: work_per_entry = 20, work_per_variable = 100

contains

  !> As `advance`, but first search a neighbourhood if one is due.
  pure subroutine advance_with_heuristic(search, work)
    type(tree), intent(inout) :: search
    integer(int64), intent(in) :: work !! In matrix entries visited
    integer(int64) :: deadline

    deadline = search%system%work + work
    if (work <= 0 .or. search%state /= running) return
    if (search%system%work >= search%pace%neighbourhood_due .and. search%branch%node%level > 0) then
      call secure_round(search)
      if (search%state == running) call search_neighbourhood(search)
    end if
    call advance(search, deadline - search%system%work)
  end subroutine advance_with_heuristic

  !> The small search has no simplex, and only suggests its best point to the main one.
  pure subroutine search_neighbourhood(search)
    type(tree), intent(inout) :: search !! A search that has branched on its root
    type(subproblem) :: part
    type(tree), allocatable :: small
    integer(int64) :: found, work
    logical :: feasible, done

    found = search%history%found
    search%tally%neighbourhoods = search%tally%neighbourhoods + 1
    call choose_part(search, part, feasible)
    work = work_per_entry*size(search%system%row, kind=int64) &
           + work_per_variable*search%system%variables
    done = .true.
    if (feasible) then
      allocate (small)
      call start_tree(small, size(part%variable), part%system%rows, no_long_rows, .false., 0, &
                      search%pace%budget_scale)
      small%pace%relaxation_due = huge(work)
      small%branch%start%multiplier(:) = search%root%start%multiplier(part%origin)
      small%branch%start%point(:) = search%root%start%point(part%variable)
      call advance(small, neighbourhood_budget(search%pace, search%system%work))
      work = work + small%system%work
      done = small%state == finished
      if (small%history%found > 0) then
        part%point(part%variable) = small%history%points(:, 0)
        call take_suggestion(search, real(part%point, real64))
      end if
    end if
    search%system%work = search%system%work + work
    call judge_neighbourhood(search%pace, search%system%work, work, kind_of(search), done, &
                             search%history%found > found)
  end subroutine search_neighbourhood

  !> From the root, fix literals in order until few enough variables are free.
  pure subroutine choose_part(search, part, feasible)
    type(tree), intent(in) :: search
    type(subproblem), intent(out) :: part !! What is left
    logical, intent(out) :: feasible !! False if that is known to hold no better solution
    type(row_system) :: root
    type(row_list) :: rows
    integer, allocatable :: order(:)
    integer :: k, kept, target_size

    rows = search%system%rows
    call set_up(root, search%system%variables, rows)
    do k = 1, search%root%fixed
      call fix(root, search%system%trail(k))
    end do
    call propagate(root, feasible)
    feasible = all(root%slack >= 0)
    allocate (order, source=literals_to_fix(search))
    target_size = int(min(search%pace%neighbourhood_width(kind_of(search)), &
                          largest_share*(root%variables - root%fixed)))
    do k = 1, size(order)
      if (.not. feasible .or. root%variables - root%fixed <= target_size) exit
      if (root%truth(order(k)) /= free) cycle
      kept = root%fixed
      call fix(root, order(k))
      call propagate(root, feasible)
      if (feasible) cycle
      call undo(root, kept)
      call fix(root, -order(k))
      call propagate(root, feasible)
    end do
    if (feasible) call restrict(root, part)
  end subroutine choose_part

  !> The literals of the incumbent, or else of the rounded point, the safest to fix first.
  pure function literals_to_fix(search) result(order)
    type(tree), intent(in) :: search
    integer, allocatable :: order(:)
    integer, allocatable :: literal(:)
    real(real64), allocatable :: score(:)
    real(real64) :: agreement, price, gap, chance
    integer(int64) :: noise
    integer :: j

    associate (point => search%branch%start%point, history => search%history, root => search%root)
      allocate (literal(size(point)), score(size(point)))
      gap = 1 + real(max(history%cutoff - root%node%record%bound, 0_int64), real64)
      noise = search%tally%neighbourhoods
      do j = 1, size(point)
        literal(j) = merge(j, -j, point(j) > 0.5_real64)
        if (history%found > 0) literal(j) = merge(j, -j, history%points(j, 0) > 0)
        agreement = merge(root%start%point(j), point(j), kind_of(search) == near_root)
        if (literal(j) < 0) agreement = 1 - agreement
        price = max(real(root%bound_with(-literal(j)), real64) - root%node%estimate, 0.0_real64)
        noise = mod(noise_factor*noise + noise_step, noise_modulus)
        chance = real(noise, real64)/real(noise_modulus + 1, real64)
        score(j) = (price/gap + least_price)*(1 + most_noise*chance)
        if (kind_of(search) == near_node .and. literal(j) > 0) score(j) = score_at_one*chance
        score(j) = score(j)*agreement**agreement_power
      end do
    end associate
    order = literal(falling_order(score))
  end function literals_to_fix

  !> The kind of the present neighbourhood.
  pure integer function kind_of(search)
    type(tree), intent(in) :: search

    kind_of = merge(near_root, near_node, mod(search%tally%neighbourhoods, 2_int64) == 1)
  end function kind_of

end module lagrangian_neighbourhood

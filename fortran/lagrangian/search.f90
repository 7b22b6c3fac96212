!> The main loop of the 0-1 search. docs/search-internals.md follows a problem through it.
!>
!> A node is examined in rounds, and the search can pause after any of them. A round renews the
!> multipliers, by the ascent or the simplex, works out the bound, dives, and fixes variables by
!> reduced cost. If the node is still open, `choose_next_step` decides what happens to it.
module lagrangian_search
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_ascent, only: ascend
  use lagrangian_assertion, only: debugging
  use lagrangian_branching, only: begin_pseudo_costs, ascent_decision, is_fractional
  use lagrangian_cutting, only: begin_cuts, cut_round, reopen, fixed_share
  use lagrangian_dive, only: dive
  use lagrangian_evaluation, only: evaluation, evaluate
  use lagrangian_failed_literals, only: fix_failed_literals
  use lagrangian_history, only: open_history, is_full, whole_bound, exact_fate, branched, &
                                infeasible, pruned, solution, none
  use lagrangian_invariants, only: check_weights, check_slacks, check_cutoff, check_solution, &
                                   check_bound
  use lagrangian_long_rows, only: unpack_long_rows
  use lagrangian_moves, only: branch_on, finish_node, keep_root_prices, drop_dominated, &
                              share_for_new_cuts
  use lagrangian_pacing, only: begin_pacing, sweeps_allowed, dive_budget, is_steered, &
                               can_afford_simplex, is_probing_due
  use lagrangian_path, only: begin_path
  use lagrangian_rows, only: row_list, objective, has_crossed_sides
  use lagrangian_steering, only: update_pseudo_cost, compare_bounds, fractional_variables, steer
  use lagrangian_subproblem, only: subproblem, restrict, outer_literal
  use lagrangian_system, only: free, set_up, fix, propagate, check_row
  use lagrangian_tree, only: tree, follow_cutoff, secure_round, running, out_of_nodes, &
                             wants_relaxation
  implicit none (type, external)
  private
  public :: start_tree, advance

  !> Once a round has fixed this share of its variables, the ascent will find a better bound.
  real(real64), parameter :: share_for_new_round = 0.1_real64
  !> A variable that is fixed farther than this from its value calls for a new relaxation.
  real(real64), parameter :: least_move = 0.01_real64
  !> Even a round that closes its node at once counts for this, so that `advance` always returns.
  integer, parameter :: work_of_a_round = 100

  !> What one round knows of its node.
  type :: round_state
    type(subproblem) :: part
    real(real64), allocatable :: point(:) !! A fractional point of the part
    type(evaluation) :: prices
    integer(int64) :: paid !! The cost of the variables that are not in the part
    logical :: at_root
    logical :: relaxed !! Whether the simplex has given its multipliers and point
    logical :: first !! Whether it is the first of the search
    logical :: over = .false. !! Whether the node is closed or gone, which ends the round
  end type round_state

contains

  !> Start a search, whose first cutoff is the capacity of the objective.
  pure subroutine start_tree(search, variables, rows, long, collecting, recorded, budget_scale)
    type(tree), intent(inout) :: search !! Newly allocated
    integer, intent(in) :: variables
    type(row_list), intent(inout) :: rows !! The objective and the constraints; moved
    integer(int64), intent(in) :: long(:) !! The long rows, as `unpack_long_rows` reads them
    logical, intent(in) :: collecting !! Whether every solution within the cutoff is wanted
    integer, intent(in) :: recorded !! The most nodes to record
    real(real64), intent(in) :: budget_scale !! Scales the budgets; 1 except in tests

    call unpack_long_rows(long, variables, search%history%long)
    call open_history(search%history, variables, rows%capacity(objective), collecting, recorded)
    search%problem = rows
    call set_up(search%system, variables, rows)
    call begin_path(search%branch, variables, search%system%rows%last)
    call begin_pseudo_costs(search%past, variables)
    call begin_cuts(search%cuts, search%system%rows%last)
    call begin_pacing(search%pace, search%system, collecting, budget_scale)
  end subroutine start_tree

  !> Go on for about this much work, or until the caller is needed.
  pure subroutine advance(search, work)
    type(tree), intent(inout) :: search
    integer(int64), intent(in) :: work !! In matrix entries visited
    integer(int64) :: deadline

    deadline = search%system%work + work
    associate (history => search%history, node => search%branch%node)
      do while (search%state == running .and. search%system%work < deadline)
        call secure_round(search)
        if (is_full(history) .or. search%state /= running) exit
        if (node%number /= none) then
          call examine(search)
        else if (history%nodes < history%node_limit) then
          node%number = history%nodes
          history%nodes = history%nodes + 1
          call examine(search)
        else
          search%state = out_of_nodes
        end if
      end do
    end associate
  end subroutine advance

  !> One round on the current node.
  pure subroutine examine(search)
    type(tree), intent(inout) :: search
    type(round_state) :: round

    if (debugging) call check_weights(search%system%rows)
    round%at_root = search%branch%node%number == 0
    round%first = round%at_root .and. search%branch%node%evaluations == 0
    round%relaxed = search%relaxed
    search%relaxed = .false.
    search%system%work = search%system%work + work_of_a_round
    if (search%branch%node%record%bound > search%history%cutoff) then
      call close_node(search, round, pruned)
    end if
    if (.not. round%over) call propagate_node(search, round)
    if (.not. round%over .and. is_steered(search%pace) .and. .not. round%relaxed) then
      search%state = wants_relaxation
      return
    end if
    if (.not. round%over) call evaluate_node(search, round)
    if (.not. round%over) call try_dive(search, round)
    if (.not. round%over) call fix_by_reduced_cost(search, round)
    if (.not. round%over) call choose_next_step(search, round)
    search%system%work = search%system%work + round%part%system%work
  end subroutine examine

  !> Propagate what has been fixed, and close the node if a row is over its capacity.
  pure subroutine propagate_node(search, round)
    type(tree), intent(inout) :: search
    type(round_state), intent(inout) :: round
    integer :: i, fate
    logical :: feasible

    associate (system => search%system)
      ! Propagation sees only the rows that a fixing touches. The cutoff or the rows may be new.
      do i = objective, merge(system%rows%last, objective, round%at_root)
        call check_row(system, i)
      end do
      call propagate(system, feasible)
      if (debugging) call check_slacks(system)
      if (debugging .and. feasible) call check_cutoff(system, search%problem, search%history%cutoff)
      if (round%at_root) then
        feasible = all(system%slack >= 0) .and. .not. has_crossed_sides(system%rows)
      end if
      if (feasible) then
        fate = branched
      else if (system%slack(objective) < 0) then
        fate = pruned
      else
        fate = infeasible
      end if
      if (search%history%long%exist) fate = exact_fate(search%history, system%truth(1:), fate)
    end associate
    if (fate == branched) return
    call update_pseudo_cost(search, huge(0.0_real64))
    call close_node(search, round, fate)
  end subroutine propagate_node

  !> Renew the multipliers on what is left of the problem, and close the node if they prune it.
  pure subroutine evaluate_node(search, round)
    type(tree), intent(inout) :: search
    type(round_state), intent(inout) :: round !! Receives the part, its point and its prices
    real(real64), allocatable :: multiplier(:)
    real(real64) :: estimate
    integer :: sweeps

    call restrict(search%system, round%part)
    associate (part => round%part, start => search%branch%start, node => search%branch%node)
      multiplier = start%multiplier(part%origin)
      round%point = start%point(part%variable)
      if (.not. round%relaxed) then
        sweeps = sweeps_allowed(part%system, round%at_root, round%first)
        call ascend(part%system, sweeps, multiplier, round%point)
      end if
      start%multiplier = 0
      start%multiplier(part%origin) = multiplier
      start%point(part%variable) = round%point
      call evaluate(part%system, multiplier, round%prices)
      if (debugging) call check_bound(part, round%prices, search%history)
      round%paid = search%history%cutoff - search%system%slack(objective)
      estimate = real(round%paid, real64) + round%prices%bound
      call update_pseudo_cost(search, estimate)
      if (round%relaxed) call compare_bounds(search, estimate, round%over)
      if (round%over) return
      node%evaluations = node%evaluations + 1
      node%estimate = max(node%estimate, estimate)
      node%record%bound = max(node%record%bound, round%paid + whole_bound(round%prices%bound))
      if (node%record%bound > search%history%cutoff) call close_node(search, round, pruned)
    end associate
  end subroutine evaluate_node

  !> Close the node if a dive searches all of it within budget.
  pure subroutine try_dive(search, round)
    type(tree), intent(inout) :: search
    type(round_state), intent(inout) :: round
    integer(int64) :: cutoff, budget, found, work
    integer :: fate
    logical :: done, is_own_solution

    associate (history => search%history, part => round%part, node => search%branch%node)
      budget = dive_budget(search%pace, part%system, round%first, &
                           round%at_root .or. .not. any(is_fractional(round%point)))
      if (budget < 0 .or. is_full(history)) return
      cutoff = history%cutoff
      found = history%found
      work = part%system%work
      call dive(part, round%prices, round%point, budget, history, fate, done)
      if (debugging) call check_slacks(part%system)
      if (debugging .and. history%found > found) call check_solution(history, search%problem)
      search%pace%dive_credit = max(search%pace%dive_credit - (part%system%work - work), 0_int64)
      call follow_cutoff(search, cutoff)
      if (done) then
        is_own_solution = fate == solution
      else
        ! The nodes of the dive are given up. When collecting, later ones find its solutions again.
        is_own_solution = .not. history%collecting
      end if
      if (history%found > found .and. is_own_solution) node%record%solution = history%found - 1
    end associate
    if (done) call close_node(search, round, fate)
  end subroutine try_dive

  !> Rule out each literal whose reduced cost would lift the bound past the cutoff (Tergny 1971,
  !> II). When one optimum is enough, also take each literal that no row is charged for.
  pure subroutine fix_by_reduced_cost(search, round)
    type(tree), intent(inout) :: search
    type(round_state), intent(inout) :: round
    integer :: l, literal

    associate (part => round%part%system, prices => round%prices, history => search%history)
      do l = -part%variables, part%variables
        if (l == 0) cycle
        literal = outer_literal(round%part, l)
        if (search%system%truth(literal) /= free) cycle
        if (prices%bound + prices%penalty(l) > real(history%cutoff - round%paid, real64)) then
          call fix(search%system, -literal)
        else if (part%first(l) == part%first(l + 1) .and. .not. history%collecting) then
          if (.not. history%long%charges(literal)) call fix(search%system, literal)
        end if
      end do
    end associate
    call propagate_node(search, round)
  end subroutine fix_by_reduced_cost

  !> Give a node that is still open the first step that applies. Every step but branching leaves it
  !> the current node, so that `advance` gives it another round.
  pure subroutine choose_next_step(search, round)
    type(tree), intent(inout) :: search !! Propagated
    type(round_state), intent(inout) :: round
    logical :: needs_another_round

    associate (system => search%system, branch => search%branch, cuts => search%cuts)
      needs_another_round = is_stale(search, round)
      if (round%at_root .and. .not. needs_another_round) then
        call work_on_root(search, round, needs_another_round)
      end if
      if (needs_another_round) return
      if (is_simplex_due(search) .and. .not. round%relaxed) then
        search%state = wants_relaxation
      else if (round%at_root .and. .not. cuts%over) then
        call cut_round(cuts, system, branch%start%multiplier, round%part, round%point, &
                       branch%node%estimate, search%history)
        if (cuts%rounds == 1) call drop_dominated(search)
      else
        call branch_node(search, round)
      end if
    end associate
  end subroutine choose_next_step

  !> Probe if that is due, and see whether more cuts are worth making.
  pure subroutine work_on_root(search, round, needs_another_round)
    type(tree), intent(inout) :: search
    type(round_state), intent(in) :: round
    logical, intent(out) :: needs_another_round !! Whether probing has fixed enough for that

    needs_another_round = .false.
    if (is_probing_due(search%pace, search%system%work)) then
      call fix_failed_literals(search%probing, search%system)
      needs_another_round = any(search%system%slack < 0) .or. is_stale(search, round)
    end if
    if (search%cuts%over .and. .not. needs_another_round) call consider_more_cuts(search)
  end subroutine work_on_root

  pure logical function is_simplex_due(search)
    type(tree), intent(in) :: search

    is_simplex_due = search%system%work >= search%pace%relaxation_due &
                     .or. (search%cuts%accurate .and. .not. search%cuts%over)
  end function is_simplex_due

  !> Branch as the simplex suggests if it steers the search, and otherwise as the ascent does.
  pure subroutine branch_node(search, round)
    type(tree), intent(inout) :: search
    type(round_state), intent(inout) :: round
    integer, allocatable :: fractional(:)
    integer :: literal

    if (round%at_root) call keep_root_prices(search, round%part, round%prices, round%paid)
    allocate (fractional(0))
    if (is_steered(search%pace)) fractional = fractional_variables(search)
    if (size(fractional) > 0) then
      call steer(search, fractional)
    else
      literal = ascent_decision(search%past, round%part%variable, round%point, round%prices)
      ! If this round has fixed it, the node gets another round instead.
      if (search%system%truth(literal) == free) call branch_on(search, literal)
    end if
  end subroutine branch_node

  !> Cut again if many variables have been fixed, or if the cuts have had only the ascent's points.
  pure subroutine consider_more_cuts(search)
    type(tree), intent(inout) :: search !! A search at its root, whose cuts are over

    associate (cuts => search%cuts)
      if (fixed_share(cuts, search%system) > share_for_new_cuts) then
        call reopen(cuts, cuts%accurate)
      else if (can_afford_simplex(search%pace, search%system%work) .and. .not. cuts%accurate) then
        call reopen(cuts, .true.)
      end if
    end associate
  end subroutine consider_more_cuts

  !> Whether the variables that the round has fixed call for new multipliers.
  pure logical function is_stale(search, round)
    type(tree), intent(in) :: search
    type(round_state), intent(in) :: round

    associate (system => search%system)
      if (is_steered(search%pace) .and. system%fixed < system%variables) then
        associate (truth => system%truth(round%part%variable))
          is_stale = any(truth /= free .and. abs(round%point - merge(1, 0, truth > 0)) > least_move)
        end associate
      else
        is_stale = system%variables - system%fixed <= (1 - share_for_new_round)*size(round%point)
      end if
    end associate
  end function is_stale

  pure subroutine close_node(search, round, fate)
    type(tree), intent(inout) :: search
    type(round_state), intent(inout) :: round
    integer, intent(in) :: fate

    round%over = .true.
    call finish_node(search, fate)
  end subroutine close_node

end module lagrangian_search

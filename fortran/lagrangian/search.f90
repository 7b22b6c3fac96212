!> The tuned search: Roy's P.S.E.S., Hervé's evaluation by multipliers and Tergny's extra fixing.
!>
!> A node is examined in rounds, and the search can pause after any of them. A round renews the
!> multipliers, by the ascent or the simplex, evaluates the node and dives. If the dive outruns its
!> budget, the node gets the first of these that applies: another round, because of what was fixed;
!> the simplex, when it is due; dominance and cuts, at the root; or its separation.
module lagrangian_search
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_ascent, only: ascend
  use lagrangian_branching, only: begin_experience, best_decision, is_fractional
  use lagrangian_cutting, only: begin_cuts, cut_round, reopen, fixed_share
  use lagrangian_dive, only: dive
  use lagrangian_evaluation, only: evaluation, evaluate
  use lagrangian_failed_literals, only: fix_failed_literals
  use lagrangian_history, only: open_history, is_full, whole_bound, exact_fate, separated, empty, &
                                pruned, solution, none
  use lagrangian_long_rows, only: unpack_long_rows
  use lagrangian_moves, only: separate, finish_node, keep_root_prices, drop_dominated, much
  use lagrangian_pacing, only: begin_pacing, sweeps_allowed, dive_budget, is_steered, &
                               can_afford_simplex, is_probing_due
  use lagrangian_path, only: begin_path
  use lagrangian_rows, only: row_list, objective, has_crossed_sides
  use lagrangian_steering, only: learn_from, compare_bounds, fractional_variables, steer
  use lagrangian_subproblem, only: subproblem, restrict, outer_literal
  use lagrangian_system, only: free, set_up, fix, propagate, check_row
  use lagrangian_tree, only: tree, follow_cutoff, secure_round, running, out_of_nodes, &
                             wants_relaxation
  implicit none (type, external)
  private
  public :: start_tree, advance

  real(real64), parameter :: many = 0.1_real64 !! Fixing this share of the variables earns a round
  integer, parameter :: work_of_a_round = 100 !! Even of one that closes its node at once

  !> What one round knows of its node.
  type :: round
    type(subproblem) :: part
    real(real64), allocatable :: point(:) !! A fractional point of the part
    type(evaluation) :: prices
    integer(int64) :: paid !! The cost of the variables that are not in the part
    logical :: at_root, relaxed
    logical :: first !! Whether it is the first of the search
    logical :: over = .false. !! Whether the rest of it is to be skipped
  end type round

contains

  !> Start a search, whose first cutoff is the capacity of the objective.
  pure subroutine start_tree(search, variables, rows, long, collecting, node_limit, recorded, &
                             budget_scale)
    type(tree), intent(inout) :: search !! A new one
    integer, intent(in) :: variables !! How many there are
    type(row_list), intent(inout) :: rows !! The objective and the constraints; moved
    integer(int64), intent(in) :: long(:) !! The long rows, as `unpack_long_rows` reads them
    logical, intent(in) :: collecting !! Whether every solution within the cutoff is wanted
    integer(int64), intent(in) :: node_limit !! The most nodes to examine
    integer, intent(in) :: recorded !! The most nodes to record
    real(real64), intent(in) :: budget_scale !! Scales the budgets; normally 1

    call unpack_long_rows(long, variables, search%history%long)
    call open_history(search%history, variables, rows%capacity(objective), collecting, node_limit, &
                      recorded)
    search%problem = rows
    call set_up(search%system, variables, rows)
    call begin_path(search%branch, variables, search%system%rows%last)
    call begin_experience(search%past, variables)
    call begin_cuts(search%cuts, search%system%rows%last)
    call begin_pacing(search%pace, search%system, collecting, budget_scale)
  end subroutine start_tree

  !> Go on for about this much work, or until the caller is needed.
  pure subroutine advance(search, work)
    type(tree), intent(inout) :: search !! The search
    integer(int64), intent(in) :: work !! In entries visited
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
    type(tree), intent(inout) :: search !! The search
    type(round) :: this

    this%at_root = search%branch%node%number == 0
    this%first = this%at_root .and. search%branch%node%evaluations == 0
    this%relaxed = search%relaxed
    search%relaxed = .false.
    search%system%work = search%system%work + work_of_a_round
    if (search%branch%node%record%bound > search%history%cutoff) then
      call close_node(search, this, pruned)
    end if
    if (.not. this%over) call draw_consequences(search, this)
    if (.not. this%over .and. is_steered(search%pace) .and. .not. this%relaxed) then
      search%state = wants_relaxation
      return
    end if
    if (.not. this%over) call evaluate_node(search, this)
    if (.not. this%over) call try_dive(search, this)
    if (.not. this%over) call fix_by_reduced_cost(search, this)
    if (.not. this%over) call go_further(search, this)
    search%system%work = search%system%work + this%part%system%work
  end subroutine examine

  !> Propagate what has been fixed, and close the node if a row is over its capacity.
  pure subroutine draw_consequences(search, this)
    type(tree), intent(inout) :: search !! The search
    type(round), intent(inout) :: this !! The round
    integer :: i, fate
    logical :: feasible

    associate (system => search%system)
      ! Propagation sees only the rows that a fixing touches. The cutoff or the rows may be new.
      do i = objective, merge(system%rows%last, objective, this%at_root)
        call check_row(system, i)
      end do
      call propagate(system, feasible)
      if (this%at_root) feasible = all(system%slack >= 0) .and. .not. has_crossed_sides(system%rows)
      fate = merge(separated, merge(pruned, empty, system%slack(objective) < 0), feasible)
      if (search%history%long%exist) fate = exact_fate(search%history, system%truth(1:), fate)
    end associate
    if (fate == separated) return
    call learn_from(search, huge(0.0_real64))
    call close_node(search, this, fate)
  end subroutine draw_consequences

  !> Renew the multipliers on what is left of the problem, and close the node if they prune it.
  pure subroutine evaluate_node(search, this)
    type(tree), intent(inout) :: search !! The search
    type(round), intent(inout) :: this !! Receives the part, its point and its prices
    real(real64), allocatable :: multiplier(:)
    real(real64) :: estimate
    integer :: sweeps

    call restrict(search%system, this%part)
    associate (part => this%part, start => search%branch%start, node => search%branch%node)
      multiplier = start%multiplier(part%origin)
      this%point = start%point(part%variable)
      if (.not. this%relaxed) then
        sweeps = sweeps_allowed(part%system, this%at_root, this%first)
        call ascend(part%system, sweeps, multiplier, this%point)
      end if
      start%multiplier = 0
      start%multiplier(part%origin) = multiplier
      start%point(part%variable) = this%point
      call evaluate(part%system, multiplier, this%prices)
      this%paid = search%history%cutoff - search%system%slack(objective)
      estimate = real(this%paid, real64) + this%prices%bound
      call learn_from(search, estimate)
      if (this%relaxed) call compare_bounds(search, estimate, this%over)
      if (this%over) return
      node%evaluations = node%evaluations + 1
      node%estimate = max(node%estimate, estimate)
      node%record%bound = max(node%record%bound, this%paid + whole_bound(this%prices%bound))
      if (node%record%bound > search%history%cutoff) call close_node(search, this, pruned)
    end associate
  end subroutine evaluate_node

  !> Close the node if a dive searches all of it within budget.
  pure subroutine try_dive(search, this)
    type(tree), intent(inout) :: search !! The search
    type(round), intent(inout) :: this !! The round
    integer(int64) :: cutoff, budget, found, work
    integer :: fate
    logical :: done

    associate (history => search%history, part => this%part, node => search%branch%node)
      budget = dive_budget(search%pace, part%system, this%first, &
                           this%at_root .or. .not. any(is_fractional(this%point)))
      if (budget < 0 .or. is_full(history)) return
      cutoff = history%cutoff
      found = history%found
      work = part%system%work
      call dive(part, this%prices, this%point, budget, history, fate, done)
      search%pace%dive_credit = max(search%pace%dive_credit - (part%system%work - work), 0_int64)
      call follow_cutoff(search, cutoff)
      if (history%found > found .and. merge(fate == solution, .not. history%collecting, done)) then
        node%record%solution = history%found - 1
      end if
    end associate
    if (done) call close_node(search, this, fate)
  end subroutine try_dive

  !> Rule out each literal whose reduced cost would lift the bound past the cutoff (Tergny 1971,
  !> II). When one optimum is enough, also take each literal that no row is charged for.
  pure subroutine fix_by_reduced_cost(search, this)
    type(tree), intent(inout) :: search !! The search
    type(round), intent(inout) :: this !! The round
    integer :: l, literal

    associate (part => this%part%system, prices => this%prices, history => search%history)
      do l = -part%variables, part%variables
        if (l == 0) cycle
        literal = outer_literal(this%part, l)
        if (search%system%truth(literal) /= free) cycle
        if (prices%bound + prices%penalty(l) > real(history%cutoff - this%paid, real64)) then
          call fix(search%system, -literal)
        else if (part%first(l) == part%first(l + 1) .and. .not. history%collecting) then
          if (.not. history%long%charges(literal)) call fix(search%system, literal)
        end if
      end do
    end associate
    call draw_consequences(search, this)
  end subroutine fix_by_reduced_cost

  !> Decide what becomes of a node that its round has left open.
  pure subroutine go_further(search, this)
    type(tree), intent(inout) :: search !! The search, propagated
    type(round), intent(inout) :: this !! The round
    integer, allocatable :: fractional(:)
    integer :: literal

    associate (system => search%system, branch => search%branch, cuts => search%cuts)
      if (is_stale(search, this)) return
      if (this%at_root .and. is_probing_due(search%pace, system%work)) then
        call fix_failed_literals(search%probing, system)
        if (any(system%slack < 0) .or. is_stale(search, this)) return
      end if
      if (this%at_root .and. cuts%over) call consider_more_cuts(search)
      if ((system%work >= search%pace%relaxation_due .or. (cuts%accurate .and. .not. cuts%over)) &
          .and. .not. this%relaxed) then
        search%state = wants_relaxation
        return
      else if (this%at_root .and. .not. cuts%over) then
        call cut_round(cuts, system, branch%start%multiplier, this%part, this%point, &
                       branch%node%estimate, search%history%cutoff)
        if (cuts%rounds == 1) call drop_dominated(search)
        return
      end if
      if (this%at_root) call keep_root_prices(search, this%part, this%prices, this%paid)
      allocate (fractional(0))
      if (is_steered(search%pace)) fractional = fractional_variables(search)
      if (size(fractional) > 0) then
        call steer(search, fractional)
      else
        literal = best_decision(search%past, this%part%variable, this%point, this%prices)
        if (system%truth(literal) == free) call separate(search, literal)
      end if
    end associate
  end subroutine go_further

  !> Cut again if much has been fixed, or if the cuts have had only the rough points of the ascent.
  pure subroutine consider_more_cuts(search)
    type(tree), intent(inout) :: search !! A search at its root, whose cuts are over

    associate (cuts => search%cuts)
      if (fixed_share(cuts, search%system) > much) then
        call reopen(cuts, cuts%accurate)
      else if (can_afford_simplex(search%pace, search%system%work) .and. .not. cuts%accurate) then
        call reopen(cuts, .true.)
      end if
    end associate
  end subroutine consider_more_cuts

  !> Whether what the round has fixed calls for new multipliers.
  pure logical function is_stale(search, this)
    type(tree), intent(in) :: search !! The search
    type(round), intent(in) :: this !! The round

    associate (system => search%system)
      if (is_steered(search%pace) .and. system%fixed < system%variables) then
        associate (truth => system%truth(this%part%variable))
          is_stale = any(truth /= free .and. abs(this%point - merge(1, 0, truth > 0)) > 0.01_real64)
        end associate
      else
        is_stale = system%variables - system%fixed <= (1 - many)*size(this%point)
      end if
    end associate
  end function is_stale

  pure subroutine close_node(search, this, fate)
    type(tree), intent(inout) :: search !! The search
    type(round), intent(inout) :: this !! The round, which this ends
    integer, intent(in) :: fate !! What became of the node

    this%over = .true.
    call finish_node(search, fate)
  end subroutine close_node

end module lagrangian_search

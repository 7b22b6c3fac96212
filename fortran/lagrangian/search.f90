!> The tuned search: Roy's P.S.E.S., Hervé's evaluation by multipliers and Tergny's extra fixing.
!>
!> A node is examined in rounds, and the search can pause after any of them. A round renews the
!> multipliers, evaluates the node and dives. If the dive outruns its budget, the node gets the
!> first of these that applies: another round, because many variables were fixed; the multipliers
!> of the simplex, when they are due; cuts, at the root; or its separation.
module lagrangian_search
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_ascent, only: ascend
  use lagrangian_branching, only: experience, begin_experience, learn, best_decision
  use lagrangian_cutting, only: cut_loop, cut_round
  use lagrangian_dive, only: dive
  use lagrangian_evaluation, only: evaluation, evaluate, usable
  use lagrangian_history, only: search_history, note, is_full, whole_bound, empty, pruned, &
                                solution, none
  use lagrangian_pacing, only: pacing, sweeps_allowed, dive_budget, gap_scale, &
                               schedule_relaxation, judge_relaxation
  use lagrangian_path, only: path, begin_path, go_down, go_back, least_bound
  use lagrangian_rows, only: row_list, objective
  use lagrangian_subproblem, only: subproblem, restrict, outer_literal
  use lagrangian_system, only: row_system, free, set_up, fix, undo, propagate, check_row
  implicit none (type, external)
  private
  public :: tree, start_tree, advance, take_relaxation, lower_cutoff, least_cost, finished

  integer, parameter :: running = 0, finished = 1, out_of_nodes = 2, wants_relaxation = 3
  real(real64), parameter :: many = 0.1_real64 !! Fixing this share of the variables earns a round

  type :: tree
    integer :: state = running
    type(row_system) :: system
    type(search_history) :: history
    type(path) :: branch
    type(experience) :: past
    type(pacing) :: pace
    type(cut_loop) :: cuts
    logical :: relaxed = .false. !! Whether the simplex has just answered
  end type tree

  !> What one round knows of its node.
  type :: round
    type(subproblem) :: part
    real(real64), allocatable :: point(:) !! A fractional point of the part
    type(evaluation) :: prices
    integer(int64) :: paid !! The cost of the variables that are not in the part
    logical :: at_root, relaxed
    logical :: first !! Whether it is the first of the search
    logical :: closed = .false. !! Whether the node is done with
  end type round

contains

  !> Start a search whose history is open.
  pure subroutine start_tree(search, variables, rows, budget_scale)
    type(tree), intent(inout) :: search !! The search
    integer, intent(in) :: variables !! How many there are
    type(row_list), intent(inout) :: rows !! The objective and the constraints; moved
    real(real64), intent(in) :: budget_scale !! Scales the budgets; normally 1

    search%pace%budget_scale = budget_scale
    rows%capacity(objective) = search%history%cutoff
    call set_up(search%system, variables, rows)
    call begin_path(search%branch, variables, search%system%rows%last)
    call begin_experience(search%past, variables)
    call schedule_relaxation(search%pace, search%system, search%system%rows%last)
  end subroutine start_tree

  !> Go on for about this much work, or until the caller is needed.
  pure subroutine advance(search, work)
    type(tree), intent(inout) :: search !! The search
    integer(int64), intent(in) :: work !! In entries visited
    integer(int64) :: deadline

    deadline = search%system%work + work
    associate (history => search%history, node => search%branch%node)
      do while (search%state == running .and. search%system%work < deadline)
        if (is_full(history)) exit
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
    this%first = this%at_root .and. search%branch%node%rounds == 0
    this%relaxed = search%relaxed
    search%relaxed = .false.
    search%branch%node%rounds = search%branch%node%rounds + 1
    if (search%branch%node%record%bound > search%history%cutoff) then
      call close_node(search, this, pruned)
    end if
    if (.not. this%closed) call draw_consequences(search, this)
    if (.not. this%closed) call evaluate_node(search, this)
    if (.not. this%closed) call try_dive(search, this)
    if (.not. this%closed) call fix_by_reduced_cost(search, this)
    if (.not. this%closed) call go_further(search, this)
    search%system%work = search%system%work + this%part%system%work
  end subroutine examine

  !> Propagate what has been fixed, and close the node if a row is over its capacity.
  pure subroutine draw_consequences(search, this)
    type(tree), intent(inout) :: search !! The search
    type(round), intent(inout) :: this !! The round
    integer :: i
    logical :: feasible

    associate (system => search%system)
      ! Propagation sees only the rows that a fixing touches. The cutoff or the rows may be new.
      do i = objective, merge(system%rows%last, objective, this%at_root)
        call check_row(system, i)
      end do
      call propagate(system, feasible)
      if (this%at_root) feasible = all(system%slack >= 0)
      if (feasible) return
      if (.not. allocated(this%point)) call learn_from(search, this, huge(0.0_real64))
      call close_node(search, this, merge(pruned, empty, system%slack(objective) < 0))
    end associate
  end subroutine draw_consequences

  !> Renew the multipliers on what is left of the problem, and close the node if they prune it.
  pure subroutine evaluate_node(search, this)
    type(tree), intent(inout) :: search !! The search
    type(round), intent(inout) :: this !! Receives the part, its point and its prices
    real(real64), allocatable :: multiplier(:)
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
      call learn_from(search, this, real(this%paid, real64) + this%prices%bound)
      node%estimate = max(node%estimate, real(this%paid, real64) + this%prices%bound)
      node%record%bound = max(node%record%bound, this%paid + whole_bound(this%prices%bound))
      if (node%record%bound > search%history%cutoff) then
        call close_node(search, this, pruned)
      end if
    end associate
  end subroutine evaluate_node

  !> Credit the rise of the bound to the node's decision, or to the simplex.
  pure subroutine learn_from(search, this, estimate)
    type(tree), intent(inout) :: search !! The search
    type(round), intent(in) :: this !! The round
    real(real64), intent(in) :: estimate !! The node's new bound
    real(real64) :: rise, gap

    associate (node => search%branch%node)
      gap = gap_scale(node%estimate, search%history%cutoff)
      rise = min(max(estimate - node%estimate, 0.0_real64), gap)
      if (this%relaxed) then
        call judge_relaxation(search%pace, rise/gap)
      else if (node%rounds == 1 .and. .not. this%at_root) then
        call learn(search%past, node%record%literal, node%distance, rise)
      end if
    end associate
  end subroutine learn_from

  !> Close the node if a dive searches all of it within budget.
  pure subroutine try_dive(search, this)
    type(tree), intent(inout) :: search !! The search
    type(round), intent(inout) :: this !! The round
    integer(int64) :: cutoff, budget
    integer :: fate
    logical :: done

    associate (history => search%history, part => this%part, node => search%branch%node)
      cutoff = history%cutoff
      budget = dive_budget(search%pace, part%system, this%first)
      call dive(part, this%prices, this%point, budget, history, fate, done)
      search%system%slack(objective) = search%system%slack(objective) - (cutoff - history%cutoff)
      if (merge(fate == solution, history%cutoff < cutoff, done)) node%record%cost = history%best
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
          call fix(search%system, literal)
        end if
      end do
    end associate
    call draw_consequences(search, this)
  end subroutine fix_by_reduced_cost

  !> Decide what becomes of a node that its round has left open.
  pure subroutine go_further(search, this)
    type(tree), intent(inout) :: search !! The search, propagated
    type(round), intent(inout) :: this !! The round
    integer :: literal

    associate (system => search%system, branch => search%branch)
      if (system%variables - system%fixed <= (1 - many)*size(this%point)) return
      if (system%work >= search%pace%relaxation_due .and. .not. this%relaxed) then
        search%state = wants_relaxation
      else if (this%at_root .and. .not. search%cuts%over) then
        call cut_round(search%cuts, system, branch%start%multiplier, this%part, this%point, &
                       branch%node%estimate, search%history%cutoff)
      else
        literal = best_decision(search%past, this%part%variable, this%point, this%prices)
        if (system%truth(literal) /= free) return
        call note(search%history, branch%node%number, branch%node%record)
        call go_down(branch, literal, system%fixed)
        call fix(system, literal)
      end if
    end associate
  end subroutine go_further

  !> Finish with the current node, and go back to the newest one that waits.
  pure subroutine close_node(search, this, fate)
    type(tree), intent(inout) :: search !! The search
    type(round), intent(inout) :: this !! The round, which this ends
    integer, intent(in) :: fate !! What became of the node

    this%closed = .true.
    search%branch%node%record%fate = fate
    call note(search%history, search%branch%node%number, search%branch%node%record)
    if (search%branch%depth == 0) then
      search%state = finished
    else
      call go_back(search%branch)
      call undo(search%system, search%branch%node%kept)
      call fix(search%system, search%branch%node%record%literal)
    end if
  end subroutine close_node

  !> Take the answer of the simplex. Any numbers at all are safe.
  pure subroutine take_relaxation(search, multiplier, point, iterations)
    type(tree), intent(inout) :: search !! A search that wants the relaxation
    real(real64), intent(in) :: multiplier(:) !! Of each constraint; empty if the simplex failed
    real(real64), intent(in) :: point(:) !! The optimum; empty if there is none
    integer, intent(in) :: iterations !! Of the simplex

    associate (start => search%branch%start)
      if (size(multiplier) == size(start%multiplier)) start%multiplier = usable(multiplier)
      if (size(point) == size(start%point)) start%point = min(usable(point), 1.0_real64)
    end associate
    call schedule_relaxation(search%pace, search%system, iterations)
    search%relaxed = .true.
    search%state = running
  end subroutine take_relaxation

  !> Give up the solutions that cost more than this.
  pure subroutine lower_cutoff(search, cutoff)
    type(tree), intent(inout) :: search !! The search
    integer(int64), intent(in) :: cutoff !! Ignored unless it is below the present one

    if (cutoff >= search%history%cutoff) return
    search%system%slack(objective) = search%system%slack(objective) &
                                     - (search%history%cutoff - cutoff)
    search%history%cutoff = cutoff
  end subroutine lower_cutoff

  !> No solution that is yet to be found costs less than this.
  pure integer(int64) function least_cost(search)
    type(tree), intent(in) :: search !! The search

    least_cost = search%history%cutoff + 1
    if (search%state /= finished) least_cost = min(least_cost, least_bound(search%branch))
  end function least_cost

end module lagrangian_search

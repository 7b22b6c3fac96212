!> What the search does with the answers of the simplex. Any numbers at all are safe: multipliers
!> are evaluated afresh, points are checked, and the rest only chooses between variables.
module lagrangian_steering
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_branching, only: begin_pseudo_costs, learn_from_ascent, learn_from_simplex, &
                                  usual_rise, is_fractional, untried_candidates, simplex_decision
  use lagrangian_cutting, only: reopen
  use lagrangian_evaluation, only: usable
  use lagrangian_moves, only: branch_on, restart
  use lagrangian_pacing, only: charge_relaxation, judge_relaxation, is_steered, gap_scale
  use lagrangian_system, only: free
  use lagrangian_tree, only: tree, offer, running, wants_trials
  implicit none (type, external)
  private
  public :: take_relaxation, fractional_variables, steer, take_trials, take_suggestion
  public :: update_pseudo_cost, compare_bounds

contains

  !> Take the relaxation of the current node. If its optimum is all 0 or 1, offer it as a solution.
  pure subroutine take_relaxation(search, multiplier, point, work)
    type(tree), intent(inout) :: search !! A search that wants the relaxation
    real(real64), intent(in) :: multiplier(:) !! One for each constraint; none on failure
    real(real64), intent(in) :: point(:) !! The optimum; empty if there is none
    integer(int64), intent(in) :: work !! The work that the simplex did
    logical :: taken

    associate (start => search%branch%start)
      if (size(multiplier) == size(start%multiplier)) start%multiplier(:) = usable(multiplier)
      if (size(point) == size(start%point)) then
        start%point(:) = min(usable(point), 1.0_real64)
        taken = .not. any(is_fractional(start%point))
        if (taken) call offer(search, start%point, taken)
        if (taken) search%branch%node%record%solution = search%history%found - 1
      end if
    end associate
    search%system%work = search%system%work + work
    call charge_relaxation(search%pace, search%system%work, real(work, real64))
    search%relaxed = .true.
    search%state = running
  end subroutine take_relaxation

  !> Add the first rise of a node's bound to the pseudo-cost of the decision that led to it.
  pure subroutine update_pseudo_cost(search, estimate)
    type(tree), intent(inout) :: search
    real(real64), intent(in) :: estimate !! The node's new bound

    associate (node => search%branch%node, cutoff => search%history%cutoff, &
               rise => max(estimate - search%branch%node%estimate, 0.0_real64))
      if (node%number == 0 .or. node%evaluations > 0) return
      if (is_steered(search%pace)) then
        call learn_from_simplex(search%past, node%record%literal, node%distance, rise, &
                                real(cutoff, real64) - node%estimate)
      else
        call learn_from_ascent(search%past, node%record%literal, node%distance, &
                               min(rise, gap_scale(node%estimate, cutoff)))
      end if
    end associate
  end subroutine update_pseudo_cost

  !> See how much the simplex has added to the ascent. If it is to steer, it begins at the root.
  pure subroutine compare_bounds(search, estimate, restarted)
    type(tree), intent(inout) :: search
    real(real64), intent(in) :: estimate !! The bound from the simplex
    logical, intent(out) :: restarted !! Whether the current node is gone

    restarted = .false.
    if (is_steered(search%pace)) return
    associate (node => search%branch%node, history => search%history)
      call judge_relaxation(search%pace, search%system%work, estimate - node%estimate, &
                            gap_scale(node%estimate, history%cutoff), &
                            merge(usual_rise(search%past), 0.0_real64, node%number > 0), &
                            history%found > 0)
      if (.not. is_steered(search%pace)) return
      restarted = node%number > 0
    end associate
    if (search%pace%plunging) search%tally%plunges = search%tally%plunges + 1
    call begin_pseudo_costs(search%past, search%system%variables)
    call reopen(search%cuts, .true.)
    if (restarted) call restart(search)
  end subroutine compare_bounds

  !> The free variables that the relaxation leaves between 0 and 1.
  pure function fractional_variables(search) result(variable)
    type(tree), intent(in) :: search
    integer, allocatable :: variable(:)
    integer :: j

    associate (point => search%branch%start%point)
      variable = pack([(j, j=1, size(point))], &
                      is_fractional(point) .and. search%system%truth(1:) == free)
    end associate
  end function fractional_variables

  !> Branch on a fractional variable, or first ask for strong branching on the untried ones.
  !> A plunge simply sets the largest fractional variable to 1.
  pure subroutine steer(search, variable)
    type(tree), intent(inout) :: search !! Propagated
    integer, intent(in) :: variable(:) !! Its fractional variables; at least one

    search%tally%steered_nodes = search%tally%steered_nodes + 1
    associate (point => search%branch%start%point)
      if (search%pace%plunging) then
        call branch_on(search, variable(maxloc(point(variable), 1)))
        return
      end if
      search%candidates = untried_candidates(search%past, variable, point)
      if (size(search%candidates) > 0 .and. search%pace%trial_credit > 0) then
        search%state = wants_trials
      else
        call branch_on(search, simplex_decision(search%past, variable, point))
      end if
    end associate
  end subroutine steer

  !> Learn from the trials of strong branching, and branch. A child that seems to be beyond the
  !> cutoff goes first, since closing it in effect fixes its variable.
  pure subroutine take_trials(search, rise, work)
    type(tree), intent(inout) :: search !! A search that wants trials
    real(real64), intent(in) :: rise(:, :) !! The bound's rise with each candidate at 0 and at 1
    integer(int64), intent(in) :: work !! The work that the simplex did
    real(real64) :: room
    integer :: k, side, literal, decision

    associate (point => search%branch%start%point, estimate => search%branch%node%estimate)
      room = real(search%history%cutoff, real64) - estimate
      decision = 0
      do k = 1, min(size(rise, 2), size(search%candidates))
        do side = 1, 2
          literal = search%candidates(k)*(2*side - 3)
          call learn_from_simplex(search%past, literal, abs(side - 1 - point(abs(literal))), &
                                  merge(rise(side, k), 0.0_real64, rise(side, k) > 0), room)
          if (rise(side, k) > room) decision = literal
        end do
      end do
      if (decision == 0) then
        decision = simplex_decision(search%past, fractional_variables(search), point)
      end if
    end associate
    search%tally%trials = search%tally%trials + size(rise, 2)
    search%system%work = search%system%work + work
    search%pace%trial_credit = search%pace%trial_credit - work
    search%state = running
    call branch_on(search, decision)
  end subroutine take_trials

  !> Take a point that a heuristic has found. The trace shows it at the root.
  pure subroutine take_suggestion(search, point)
    type(tree), intent(inout) :: search
    real(real64), intent(in) :: point(:) !! Any numbers
    logical :: taken

    call offer(search, point, taken)
    if (.not. taken) return
    search%tally%suggestions = search%tally%suggestions + 1
    associate (history => search%history, node => search%branch%node)
      if (node%number == 0) node%record%solution = history%found - 1
      if (size(history%trace) > 0) history%trace(0)%solution = history%found - 1
    end associate
  end subroutine take_suggestion

end module lagrangian_steering

!> How work is shared between the ascent, the dives, the simplex and the heuristics.
!>
!> Work is counted in matrix entries visited, never in seconds, so a search is the same in every
!> run. A second is about 10**9. `now` is always the work that the search has done so far.
!> No constant here can change an answer, only the time that it takes.
module lagrangian_pacing
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: pacing, longest_step, begin_pacing, sweeps_allowed, dive_budget, gap_scale
  public :: charge_relaxation, judge_relaxation, is_steered, is_jump_due, note_jump
  public :: can_afford_simplex, is_probing_due, neighbourhood_budget, judge_neighbourhood
  public :: note_dead_end, is_plunge_over, limit_plunge

  !> The most work for a step that cannot pause, so that time limits and Ctrl-C are heard promptly.
  integer(int64), parameter :: longest_step = 20000000

  ! The ascent and the dives.

  !> Sweeps of the ascent. The first starts from nothing, and later ones from good multipliers.
  !> The root gets more than other nodes, since what it fixes stays fixed.
  integer, parameter :: first_sweeps = 80, root_sweeps = 48, node_sweeps = 16
  !> A dive's budget in passes over its subproblem: enough to reach a leaf or two.
  integer, parameter :: dive_passes = 8
  !> Extra work for the first dive, which then settles most small problems by itself.
  integer, parameter :: first_dive = 1000000
  !> What a variable adds to the work of a pass, for the sorting and the arrays that it is in.
  integer(int64), parameter :: work_per_variable = 10

  ! The waits before the costly steps. A search that ends sooner never pays for them.

  !> Before the first relaxation: about what it costs to set up HiGHS.
  real(real64), parameter :: first_relaxation = 3e6_real64
  !> The search also waits for this share of that relaxation's cost, at one iteration for each row.
  real(real64), parameter :: first_relaxation_share = 0.25_real64
  !> Before the first neighbourhood search and before probing, which pay only on longer searches.
  real(real64), parameter :: first_neighbourhood = 1e7_real64, first_probing = 1.5e7_real64
  !> Between two jumps while the ascent gives the bounds: this much, and this share of the work so
  !> far. A jump costs the ascent its warm start, so they grow ever rarer.
  real(real64), parameter :: jump_wait = 2e7_real64, jump_wait_share = 0.5_real64

  ! How often to call the simplex while the ascent gives the bounds.

  !> The work between two relaxations, in multiples of the work of one. The simplex thus gets from
  !> a third of the time down to almost none. The wait stays at most `usual_wait` while the
  !> evidence for steering is within `close_call` of one unit for each comparison.
  real(real64), parameter :: shortest_wait = 2, usual_wait = 4, longest_wait = 64
  integer, parameter :: close_call = 3
  !> A relaxation that raises the bound by this share of `gap_scale` was worth its cost.
  real(real64), parameter :: useful_rise = 0.1_real64
  !> Cuts may use the simplex when all but one part in so many of its first wait is over.
  integer, parameter :: wait_parts = 3

  ! When the simplex takes over from the ascent. See `judge_relaxation`.

  !> At the root, it does so if it raises the bound by this share of `gap_scale`.
  real(real64), parameter :: decisive_rise = 0.25_real64
  !> The most evidence that one comparison gives, so that a single node cannot decide.
  real(real64), parameter :: most_evidence = 4
  !> The evidence needed for each comparison: a little above the 1 at which the two break even.
  real(real64), parameter :: break_even = 1.1_real64
  !> The evidence needed besides, since steering discards the tree. A search that has an incumbent
  !> is making progress, and has more to lose.
  integer, parameter :: margin_with_incumbent = 8, margin_without = 3

  ! While the simplex steers.

  !> The shares of the simplex's work that dives and strong branching may add to it.
  real(real64), parameter :: dive_share = 0.15_real64, trial_share = 0.5_real64
  !> Strong branching starts with this credit, since the choices near the root matter most.
  integer(int64), parameter :: first_trial_credit = 50000000
  !> Closed nodes after which to jump. Until then, staying near keeps the basis warm.
  integer, parameter :: dead_ends_before_jump = 2

  ! The plunge: one descent by the simplex that only looks for a solution.

  !> With no incumbent after this much work, dives alone are unlikely to find one.
  real(real64), parameter :: first_plunge = 1e8_real64
  !> It has lost its way after so many closed nodes, or at this multiple of the work before it.
  integer, parameter :: plunge_dead_ends = 4, plunge_work_ratio = 6

  ! Neighbourhood searches.

  !> The budget of one: this much, and one part in so many of the work so far.
  real(real64), parameter :: least_neighbourhood_work = 2e6_real64
  integer, parameter :: neighbourhood_work_parts = 50
  !> The free variables of the first: what a dive can finish, and one in so many of the problem's.
  integer, parameter :: first_width = 30, first_width_parts = 20
  !> The next is wider if this one was finished, and narrower if not, so that about half finish.
  real(real64), parameter :: widening = 1.4_real64, narrowing = 0.75_real64
  real(real64), parameter :: largest_width = 1e6_real64 !! Only keeps the width within an integer
  !> The work between two, in multiples of the work of one. They get half of the time while they
  !> succeed, and less with each failure, down to a sixteenth.
  real(real64), parameter :: first_rest = 2, rest_after_success = 1, longest_rest = 15
  real(real64), parameter :: rest_growth = 1.4_real64

  !> A poor incumbent, or none, overstates the gap. It counts as at most this share of the bound.
  real(real64), parameter :: assumed_gap = 0.1_real64

  type :: pacing
    real(real64) :: budget_scale = 1 !! Scales the budgets and waits; only tests change it
    real(real64) :: relaxation_wait = usual_wait
    integer(int64) :: relaxation_due = 0 !! The work after which to ask for the next relaxation
    logical :: relaxed = .false. !! Whether a relaxation has been solved
    integer :: comparisons = 0 !! Nodes below the root at which both simplex and ascent gave a bound
    real(real64) :: evidence = 0 !! How far the simplex was ahead in them, in usual rises
    logical :: steering = .false. !! Whether the simplex is to solve every node from now on
    logical :: plunging = .false.
    logical :: may_plunge = .true.
    integer(int64) :: plunge_ends = huge(0_int64)
    integer(int64) :: dive_credit = 0, trial_credit = first_trial_credit
    integer(int64) :: jump_due = 0
    integer :: dead_ends = 0 !! Nodes closed since the last jump
    integer(int64) :: neighbourhood_due = 0
    real(real64) :: neighbourhood_rest = first_rest
    real(real64) :: neighbourhood_width(2) = 0 !! Free variables, for each kind of neighbourhood
  end type pacing

contains

  pure subroutine begin_pacing(pace, system, collecting, budget_scale)
    type(pacing), intent(out) :: pace
    type(row_system), intent(in) :: system !! The whole problem
    logical, intent(in) :: collecting !! If so, the optimum is known and heuristics are of no use
    real(real64), intent(in) :: budget_scale !! Normally 1

    pace%budget_scale = budget_scale
    associate (simplex_work => size(system%slack)*real(size(system%row), real64))
      pace%relaxation_due = scaled(pace, first_relaxation + first_relaxation_share*simplex_work)
    end associate
    pace%may_plunge = .not. collecting
    pace%neighbourhood_due = merge(huge(0_int64), scaled(pace, first_neighbourhood), collecting)
    pace%neighbourhood_width = first_width + system%variables/first_width_parts
  end subroutine begin_pacing

  !> Whether every node gets the simplex in place of the ascent.
  pure logical function is_steered(pace)
    type(pacing), intent(in) :: pace

    is_steered = pace%steering .or. pace%plunging
  end function is_steered

  !> The most sweeps for the ascent at a node. Each takes two passes.
  pure integer function sweeps_allowed(system, at_root, first) result(sweeps)
    type(row_system), intent(in) :: system !! What is left at the node
    logical, intent(in) :: at_root
    logical, intent(in) :: first !! Whether this is the first round of the search

    sweeps = merge(first_sweeps, merge(root_sweeps, node_sweeps, at_root), first)
    sweeps = int(min(int(sweeps, int64), 1 + longest_step/(2*pass_work(system) + 1)))
  end function sweeps_allowed

  !> The work that a dive may do, or -1 to skip it. While the simplex steers, a dive waits until
  !> the relaxations have earned its budget.
  pure integer(int64) function dive_budget(pace, system, first, needed) result(budget)
    type(pacing), intent(in) :: pace
    type(row_system), intent(in) :: system !! What is left at the node
    logical, intent(in) :: first !! Whether this is the first round of the search
    logical, intent(in) :: needed !! Whether it must not be skipped

    budget = dive_passes*pass_work(system) + merge(first_dive, 0, first)
    if (is_steered(pace) .and. .not. needed .and. pace%dive_credit < budget) then
      budget = -1
    else
      if (is_steered(pace)) budget = max(budget, min(pace%dive_credit, longest_step))
      budget = scaled(pace, real(budget, real64))
    end if
  end function dive_budget

  !> Whether the first relaxation has been solved, or is nearly due.
  pure logical function can_afford_simplex(pace, now)
    type(pacing), intent(in) :: pace
    integer(int64), intent(in) :: now

    associate (due => pace%relaxation_due)
      can_afford_simplex = pace%relaxed .or. now >= due - due/wait_parts
    end associate
  end function can_afford_simplex

  pure logical function is_probing_due(pace, now)
    type(pacing), intent(in) :: pace
    integer(int64), intent(in) :: now

    is_probing_due = now >= scaled(pace, first_probing)
  end function is_probing_due

  !> Put off the next relaxation by a multiple of what this one cost.
  pure subroutine charge_relaxation(pace, now, work)
    type(pacing), intent(inout) :: pace
    integer(int64), intent(in) :: now
    real(real64), intent(in) :: work !! What the relaxation cost

    pace%relaxed = .true.
    pace%relaxation_due = now + scaled(pace, pace%relaxation_wait*work)
    pace%dive_credit = pace%dive_credit + int(dive_share*work, int64)
    pace%trial_credit = pace%trial_credit + int(trial_share*work, int64)
  end subroutine charge_relaxation

  !> Decide how soon to ask the simplex again, and whether it is to steer.
  !>
  !> If the ascent's bound is below the simplex's by k times what one branching gains, its tree is
  !> about 2**k times as large, while each node costs about a tenth. The simplex also picks better
  !> variables to branch on, so in practice it pays from k = 1 on. The evidence is the sum of the k.
  pure subroutine judge_relaxation(pace, now, rise, gap, usual_rise, has_incumbent)
    type(pacing), intent(inout) :: pace
    integer(int64), intent(in) :: now
    real(real64), intent(in) :: rise !! The bound of the simplex less that of the ascent
    real(real64), intent(in) :: gap !! The `gap_scale` of the ascent's bound
    real(real64), intent(in) :: usual_rise !! What a branching adds to the bound; 0 at the root
    logical, intent(in) :: has_incumbent
    real(real64) :: needed
    logical :: overdue

    associate (wait => pace%relaxation_wait, evidence => pace%evidence)
      wait = max(merge(wait/2, wait*2, rise > useful_rise*gap), shortest_wait)
      wait = min(wait, merge(usual_wait, longest_wait, evidence >= pace%comparisons - close_call))
      if (usual_rise > 0) then
        pace%comparisons = pace%comparisons + 1
        evidence = evidence + min(max(rise, 0.0_real64), gap, most_evidence*usual_rise)/usual_rise
        needed = merge(margin_with_incumbent, margin_without, has_incumbent) &
                 + break_even*pace%comparisons
        pace%steering = evidence > pace%budget_scale*needed
      else
        pace%steering = rise > pace%budget_scale*gap*decisive_rise
      end if
    end associate
    overdue = .not. has_incumbent .and. now > scaled(pace, first_plunge)
    pace%plunging = pace%may_plunge .and. (pace%steering .or. overdue)
    if (pace%plunging) pace%may_plunge = .false.
  end subroutine judge_relaxation

  !> Set the budget of a plunge that would start now.
  pure subroutine limit_plunge(pace, now)
    type(pacing), intent(inout) :: pace
    integer(int64), intent(in) :: now

    pace%plunge_ends = plunge_work_ratio*now
  end subroutine limit_plunge

  !> Whether a plunge is under way, and should end.
  pure logical function is_plunge_over(pace, now, succeeded) result(over)
    type(pacing), intent(in) :: pace
    integer(int64), intent(in) :: now
    logical, intent(in) :: succeeded !! Whether its descent has ended with a better incumbent

    over = pace%plunging .and. &
           (succeeded .or. pace%dead_ends > plunge_dead_ends .or. now > pace%plunge_ends)
  end function is_plunge_over

  !> Count a closed node, as far as any rule looks.
  pure subroutine note_dead_end(pace)
    type(pacing), intent(inout) :: pace

    pace%dead_ends = min(pace%dead_ends, max(plunge_dead_ends, dead_ends_before_jump)) + 1
  end subroutine note_dead_end

  !> Whether to leave the present branch for the node of least bound. While the simplex steers,
  !> that is worth it once the next node's bound is more than half way to the cutoff. A node that
  !> is beyond the cutoff is closed first, since that costs nothing.
  pure logical function is_jump_due(pace, now, behind, gap, improved) result(due)
    type(pacing), intent(in) :: pace
    integer(int64), intent(in) :: now
    integer(int64), intent(in) :: behind !! The newest waiting node's bound less the least bound
    integer(int64), intent(in) :: gap !! The cutoff less the least bound
    logical, intent(in) :: improved !! Whether a better solution was found since the last jump

    if (behind > gap .or. pace%plunging) then
      due = .false.
    else if (pace%steering) then
      due = improved .or. behind > gap/2 &
            .or. (pace%dead_ends > dead_ends_before_jump .and. behind > 0)
    else
      due = now >= pace%jump_due
    end if
  end function is_jump_due

  pure subroutine note_jump(pace, now)
    type(pacing), intent(inout) :: pace
    integer(int64), intent(in) :: now

    pace%dead_ends = 0
    pace%jump_due = now + scaled(pace, jump_wait + jump_wait_share*real(now, real64))
  end subroutine note_jump

  pure integer(int64) function neighbourhood_budget(pace, now) result(budget)
    type(pacing), intent(in) :: pace
    integer(int64), intent(in) :: now

    budget = scaled(pace, least_neighbourhood_work) + now/neighbourhood_work_parts
    budget = min(budget, 2*longest_step)
  end function neighbourhood_budget

  !> Set the width of the next neighbourhood of this kind, and the time of the next of any kind.
  pure subroutine judge_neighbourhood(pace, now, work, which, done, improved)
    type(pacing), intent(inout) :: pace
    integer(int64), intent(in) :: now
    integer(int64), intent(in) :: work !! What the search of this neighbourhood cost
    integer, intent(in) :: which !! Its kind
    logical, intent(in) :: done !! Whether it was searched to the end
    logical, intent(in) :: improved !! Whether it gave a better solution

    associate (width => pace%neighbourhood_width(which), rest => pace%neighbourhood_rest)
      width = min(width*merge(widening, narrowing, done), largest_width)
      rest = merge(rest_after_success, min(rest_growth*rest, longest_rest), improved)
      pace%neighbourhood_due = now + int(rest*real(work, real64), int64)
    end associate
  end subroutine judge_neighbourhood

  !> What a rise of the bound is measured against: the gap, or less while the cutoff is far off.
  pure real(real64) function gap_scale(bound, cutoff)
    real(real64), intent(in) :: bound
    integer(int64), intent(in) :: cutoff

    gap_scale = 1 + max(min(real(cutoff, real64) - bound, assumed_gap*bound), 0.0_real64)
  end function gap_scale

  pure integer(int64) function scaled(pace, work)
    type(pacing), intent(in) :: pace
    real(real64), intent(in) :: work !! A budget or a wait

    scaled = int(pace%budget_scale*work, int64)
  end function scaled

  !> The work of one pass over a system.
  pure integer(int64) function pass_work(system)
    type(row_system), intent(in) :: system

    pass_work = size(system%row, kind=int64) + work_per_variable*system%variables
  end function pass_work

end module lagrangian_pacing

!> How work is shared between the ascent, the dives, the simplex and the heuristics.
!> Work is counted in matrix entries, never in seconds, so a search is the same in every run.
module lagrangian_pacing
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: pacing, longest_step, begin_pacing, sweeps_allowed, dive_budget, gap_scale
  public :: charge_relaxation, judge_relaxation, is_steered, is_jump_due, note_jump
  public :: can_afford_simplex, is_probing_due, neighbourhood_budget, judge_neighbourhood

  type :: pacing
    real(real64) :: budget_scale = 1 !! Scales the budgets, and the waits for the costly steps
    real(real64) :: patience = 4 !! Work between two relaxations over the work of one
    integer(int64) :: relaxation_due = 0 !! The work after which to ask for the next
    logical :: relaxed = .false. !! Whether there has been one
    integer :: comparisons = 0 !! Of the simplex with the ascent, below the root
    real(real64) :: evidence = 0 !! That they give for the simplex
    logical :: convinced = .false. !! Whether the simplex is to steer from now on
    logical :: plunging = .false. !! Whether it steers the one descent that only seeks a solution
    logical :: may_plunge = .true.
    integer(int64) :: plunge_ends = huge(0_int64)
    integer(int64) :: dive_credit = 0, trial_credit = 0 !! Work that the relaxations have earned
    integer(int64) :: jump_due = 0
    integer :: dead_ends = 0 !! Nodes closed since the last jump
    integer(int64) :: neighbourhood_due = 0
    real(real64) :: neighbourhood_patience = 2 !! Work between two over the work of one
    real(real64) :: neighbourhood_size(2) = 0 !! Free variables, for each kind
  end type pacing

  integer(int64), parameter :: longest_step = 20000000 !! The most work for an ascent or for cuts
  integer, parameter :: first_sweeps = 80, root_sweeps = 48, node_sweeps = 16
  integer, parameter :: dive_passes = 8 !! A dive's budget, in passes over its part
  integer, parameter :: first_dive = 1000000 !! More for the first: it settles most small problems
  real(real64), parameter :: first_relaxation = 3e6_real64, first_neighbourhood = 1e7_real64, &
                             first_jump = 2e7_real64, first_trials = 5e7_real64
  real(real64), parameter :: first_probing = 1.5e7_real64
  real(real64), parameter :: long_search = 1e8_real64 !! With no solution by then, plunge for one
  real(real64), parameter :: dive_share = 0.15_real64, trial_share = 0.5_real64

contains

  pure subroutine begin_pacing(pace, system, collecting, budget_scale)
    type(pacing), intent(out) :: pace !! The pacing
    type(row_system), intent(in) :: system !! The whole problem
    logical, intent(in) :: collecting !! Whether the optimum is known, and no heuristic of use
    real(real64), intent(in) :: budget_scale !! Normally 1

    pace%budget_scale = budget_scale
    ! The first relaxation takes about one iteration for each row, and a part of that may go first.
    pace%relaxation_due = scaled(pace, first_relaxation &
                                 + size(system%slack)*real(size(system%row), real64)/4)
    pace%trial_credit = int(first_trials, int64)
    pace%may_plunge = .not. collecting
    pace%neighbourhood_due = merge(huge(0_int64), scaled(pace, first_neighbourhood), collecting)
    pace%neighbourhood_size = 30 + system%variables/20
  end subroutine begin_pacing

  !> Whether every node gets the simplex in place of the ascent.
  pure logical function is_steered(pace)
    type(pacing), intent(in) :: pace !! The pacing

    is_steered = pace%convinced .or. pace%plunging
  end function is_steered

  pure integer function sweeps_allowed(system, at_root, first) result(sweeps)
    type(row_system), intent(in) :: system !! What is left at the node
    logical, intent(in) :: at_root !! Whether the node is the root
    logical, intent(in) :: first !! Whether this is the first round of the search

    sweeps = merge(first_sweeps, merge(root_sweeps, node_sweeps, at_root), first)
    sweeps = int(min(int(sweeps, int64), 1 + longest_step/(2*extent(system) + 1)))
  end function sweeps_allowed

  !> Enough for a descent or two, so that a dive is also a heuristic that finds solutions. While
  !> the simplex steers, dives get a share of its work, and -1 means that this one is left out.
  pure integer(int64) function dive_budget(pace, system, first, needed) result(budget)
    type(pacing), intent(in) :: pace !! The pacing
    type(row_system), intent(in) :: system !! What is left at the node
    logical, intent(in) :: first !! Whether this is the first round of the search
    logical, intent(in) :: needed !! Whether it must not be left out

    budget = dive_passes*extent(system) + merge(first_dive, 0, first)
    if (is_steered(pace) .and. .not. needed .and. pace%dive_credit < budget) then
      budget = -1
    else
      if (is_steered(pace)) budget = max(budget, min(pace%dive_credit, longest_step))
      budget = scaled(pace, real(budget, real64))
    end if
  end function dive_budget

  !> Whether the first relaxation has been solved, or is nearly due.
  pure logical function can_afford_simplex(pace, now)
    type(pacing), intent(in) :: pace !! The pacing
    integer(int64), intent(in) :: now !! The clock

    can_afford_simplex = pace%relaxed .or. now >= pace%relaxation_due - pace%relaxation_due/3
  end function can_afford_simplex

  pure logical function is_probing_due(pace, now)
    type(pacing), intent(in) :: pace
    integer(int64), intent(in) :: now

    is_probing_due = now >= scaled(pace, first_probing)
  end function is_probing_due

  !> Put off the next relaxation by a multiple of what this one cost.
  pure subroutine charge_relaxation(pace, now, work)
    type(pacing), intent(inout) :: pace !! The pacing
    integer(int64), intent(in) :: now !! The clock
    real(real64), intent(in) :: work !! Of the relaxation

    pace%relaxed = .true.
    pace%relaxation_due = now + scaled(pace, pace%patience*work)
    pace%dive_credit = pace%dive_credit + int(dive_share*work, int64)
    pace%trial_credit = pace%trial_credit + int(trial_share*work, int64)
  end subroutine charge_relaxation

  !> Decide how soon to ask the simplex again, and whether it is to steer.
  !>
  !> If the ascent falls short of it by k separations, its tree is about 2**k times as large, while
  !> a node costs about a tenth. The simplex also picks better variables, so it pays from k = 1 on.
  !> A search that has a solution is making its way, so it takes more evidence to give it up.
  pure subroutine judge_relaxation(pace, now, rise, gap, separation, solved)
    type(pacing), intent(inout) :: pace !! The pacing
    integer(int64), intent(in) :: now !! The clock
    real(real64), intent(in) :: rise !! From the bound of the ascent to that of the simplex
    real(real64), intent(in) :: gap !! The `gap_scale` of the former
    real(real64), intent(in) :: separation !! What one usually adds to the bound; 0 at the root
    logical, intent(in) :: solved !! Whether a solution is known
    real(real64) :: doubt

    pace%patience = merge(pace%patience/2, pace%patience*2, rise > 0.1_real64*gap)
    pace%patience = min(max(pace%patience, 2.0_real64), &
                        merge(4.0_real64, 64.0_real64, pace%evidence >= pace%comparisons - 3))
    if (separation > 0) then
      pace%comparisons = pace%comparisons + 1
      pace%evidence = pace%evidence + min(max(rise, 0.0_real64), gap, 4*separation)/separation
      doubt = merge(8, 3, solved) + 1.1_real64*pace%comparisons
      pace%convinced = pace%evidence > pace%budget_scale*doubt
    else
      pace%convinced = rise > pace%budget_scale*gap/4
    end if
    pace%plunging = pace%may_plunge .and. &
                    (pace%convinced .or. (.not. solved .and. now > scaled(pace, long_search)))
    if (pace%plunging) pace%may_plunge = .false.
  end subroutine judge_relaxation

  !> Whether to leave the present branch for the node of least bound.
  pure logical function is_jump_due(pace, now, behind, gap, improved) result(due)
    type(pacing), intent(in) :: pace !! The pacing
    integer(int64), intent(in) :: now !! The clock
    integer(int64), intent(in) :: behind !! From the least bound to that of the newest waiting node
    integer(int64), intent(in) :: gap !! From the least bound to the cutoff
    logical, intent(in) :: improved !! Whether a better solution was found since the last jump

    if (behind > gap .or. pace%plunging) then
      due = .false.
    else if (pace%convinced) then
      due = improved .or. behind > gap/2 .or. (pace%dead_ends > 2 .and. behind > 0)
    else
      due = now >= pace%jump_due
    end if
  end function is_jump_due

  !> A jump costs the ascent its start, so without the simplex they grow ever rarer.
  pure subroutine note_jump(pace, now)
    type(pacing), intent(inout) :: pace !! The pacing
    integer(int64), intent(in) :: now !! The clock

    pace%dead_ends = 0
    pace%jump_due = now + scaled(pace, first_jump + real(now, real64)/2)
  end subroutine note_jump

  pure integer(int64) function neighbourhood_budget(pace, now) result(budget)
    type(pacing), intent(in) :: pace !! The pacing
    integer(int64), intent(in) :: now !! The clock

    budget = min(scaled(pace, first_neighbourhood/5) + now/50, 2*longest_step)
  end function neighbourhood_budget

  !> Seek the size that can just be finished, and go on sooner after a success.
  pure subroutine judge_neighbourhood(pace, now, work, which, done, improved)
    type(pacing), intent(inout) :: pace !! The pacing
    integer(int64), intent(in) :: now !! The clock
    integer(int64), intent(in) :: work !! Of the search of a neighbourhood
    integer, intent(in) :: which !! Its kind
    logical, intent(in) :: done !! Whether it was finished
    logical, intent(in) :: improved !! Whether it gave a better solution

    associate (width => pace%neighbourhood_size(which), patience => pace%neighbourhood_patience)
      width = min(width*merge(1.4_real64, 0.75_real64, done), 1e6_real64)
      patience = merge(1.0_real64, min(1.4_real64*patience, 15.0_real64), improved)
      pace%neighbourhood_due = now + int(patience*real(work, real64), int64)
    end associate
  end subroutine judge_neighbourhood

  !> What a rise of the bound is measured against: the gap, or less while the cutoff is far off.
  pure real(real64) function gap_scale(bound, cutoff)
    real(real64), intent(in) :: bound !! The bound
    integer(int64), intent(in) :: cutoff !! The cutoff

    gap_scale = 1 + max(min(real(cutoff, real64) - bound, 0.1_real64*bound), 0.0_real64)
  end function gap_scale

  pure integer(int64) function scaled(pace, work)
    type(pacing), intent(in) :: pace !! The pacing
    real(real64), intent(in) :: work !! A budget or a wait

    scaled = int(pace%budget_scale*work, int64)
  end function scaled

  !> The work of one pass over a system.
  pure integer(int64) function extent(system)
    type(row_system), intent(in) :: system !! A system

    extent = size(system%row, kind=int64) + 10_int64*system%variables
  end function extent

end module lagrangian_pacing

!> How work is shared between the ascent, the dives and the simplex: more for what has paid.
!> Work is counted in matrix entries, never in seconds, so a search is the same in every run.
module lagrangian_pacing
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: pacing, longest_step, sweeps_allowed, dive_budget, judge_dive
  public :: schedule_relaxation, judge_relaxation, gap_scale

  type :: pacing
    real(real64) :: generosity = 1 !! Scales what may be spent before giving up a dive or the ascent
    real(real64) :: dive_share = 0.3_real64 !! A dive's budget over the work of its ascent
    real(real64) :: patience = 6 !! Work between two relaxations over the work of one
    integer(int64) :: relaxation_due = 0 !! The work after which to ask for the next
  end type pacing

  integer(int64), parameter :: longest_step = 20000000 !! Work that no step of a round may pass
  integer, parameter :: root_sweeps = 80, node_sweeps = 20
  real(real64), parameter :: first_dive_share = 5 !! The first dive settles most small problems
  real(real64), parameter :: least_dive_share = 0.03_real64, most_dive_share = 1.2_real64
  real(real64), parameter :: least_patience = 1, most_patience = 32

contains

  pure integer function sweeps_allowed(system, at_root) result(sweeps)
    type(row_system), intent(in) :: system !! What is left at the node
    logical, intent(in) :: at_root !! Whether the node is the root

    sweeps = merge(root_sweeps, node_sweeps, at_root)
    sweeps = int(min(int(sweeps, int64), 1 + longest_step/(2*extent(system) + 1)))
  end function sweeps_allowed

  !> Always enough for a few descents, so that a dive is also the heuristic that finds solutions.
  pure integer(int64) function dive_budget(pace, system, spent, first) result(budget)
    type(pacing), intent(in) :: pace !! The pacing
    type(row_system), intent(in) :: system !! What is left at the node
    integer(int64), intent(in) :: spent !! The work of this round so far
    logical, intent(in) :: first !! Whether this is the first dive of the search

    budget = int(merge(first_dive_share, pace%dive_share, first)*real(spent, real64), int64)
    budget = int(pace%generosity*real(min(budget, longest_step) + 5*extent(system), real64), int64)
  end function dive_budget

  !> A dive that only just finished argues for larger budgets, and one that did not for smaller.
  pure subroutine judge_dive(pace, finished, work, budget)
    type(pacing), intent(inout) :: pace !! The pacing
    logical, intent(in) :: finished !! Whether the dive did
    integer(int64), intent(in) :: work, budget !! What it used and what it was given
    real(real64) :: factor

    factor = 0.98_real64
    if (finished) factor = 1 + 0.3_real64*real(work, real64)/real(budget + 1, real64)
    pace%dive_share = min(max(factor*pace%dive_share, least_dive_share), most_dive_share)
  end subroutine judge_dive

  !> Put off the next relaxation by a multiple of what a call to the simplex was measured to cost.
  pure subroutine schedule_relaxation(pace, system, iterations)
    type(pacing), intent(inout) :: pace !! The pacing
    type(row_system), intent(in) :: system !! The whole problem
    integer, intent(in) :: iterations !! That the simplex took, or is likely to take
    real(real64) :: cost

    cost = 3e5_real64 + 40*real(extent(system), real64) + iterations*(5e3_real64 + size(system%row))
    pace%relaxation_due = system%work + int(pace%generosity*pace%patience*cost, int64)
  end subroutine schedule_relaxation

  !> Ask more often if the simplex did much better than the ascent, and otherwise less often.
  pure subroutine judge_relaxation(pace, progress)
    type(pacing), intent(inout) :: pace !! The pacing
    real(real64), intent(in) :: progress !! The rise of the bound, over `gap_scale`

    pace%patience = merge(pace%patience/2, pace%patience*2, progress > 0.1_real64)
    pace%patience = min(max(pace%patience, least_patience), most_patience)
  end subroutine judge_relaxation

  !> What a rise of the bound is measured against: the gap, or less while the cutoff is far off.
  pure real(real64) function gap_scale(bound, cutoff)
    real(real64), intent(in) :: bound !! The bound
    integer(int64), intent(in) :: cutoff !! The cutoff

    gap_scale = 1 + max(min(real(cutoff, real64) - bound, 0.1_real64*bound), 0.0_real64)
  end function gap_scale

  pure integer(int64) function extent(system)
    type(row_system), intent(in) :: system !! A system

    extent = size(system%row, kind=int64) + 10_int64*system%variables
  end function extent

end module lagrangian_pacing

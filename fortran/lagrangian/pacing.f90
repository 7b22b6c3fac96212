!> How work is shared between the ascent, the dives and the simplex.
!> Work is counted in matrix entries, never in seconds, so a search is the same in every run.
module lagrangian_pacing
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: pacing, longest_step, sweeps_allowed, dive_budget
  public :: schedule_relaxation, judge_relaxation, gap_scale

  type :: pacing
    real(real64) :: budget_scale = 1 !! Scales the budget of a dive, and the wait for the simplex
    real(real64) :: patience = 6 !! Work between two relaxations over the work of one
    integer(int64) :: relaxation_due = 0 !! The work after which to ask for the next
  end type pacing

  integer(int64), parameter :: longest_step = 20000000 !! The most work for an ascent or for cuts
  integer, parameter :: first_sweeps = 80, root_sweeps = 48, node_sweeps = 16
  integer, parameter :: dive_passes = 8 !! A dive's budget, in passes over its part
  integer, parameter :: first_dive = 1000000 !! More for the first: it settles most small problems
  real(real64), parameter :: least_patience = 1, most_patience = 32
  !> With more variables one step of the simplex can take seconds, in which Ctrl-C is not heard.
  integer, parameter :: widest_relaxation = 20000

contains

  pure integer function sweeps_allowed(system, at_root, first) result(sweeps)
    type(row_system), intent(in) :: system !! What is left at the node
    logical, intent(in) :: at_root !! Whether the node is the root
    logical, intent(in) :: first !! Whether this is the first round of the search

    sweeps = merge(first_sweeps, merge(root_sweeps, node_sweeps, at_root), first)
    sweeps = int(min(int(sweeps, int64), 1 + longest_step/(2*extent(system) + 1)))
  end function sweeps_allowed

  !> Always enough for a descent or two, so that a dive is also the heuristic that finds solutions.
  pure integer(int64) function dive_budget(pace, system, first) result(budget)
    type(pacing), intent(in) :: pace !! The pacing
    type(row_system), intent(in) :: system !! What is left at the node
    logical, intent(in) :: first !! Whether this is the first round of the search

    budget = dive_passes*extent(system) + merge(first_dive, 0, first)
    budget = int(pace%budget_scale*real(budget, real64), int64)
  end function dive_budget

  !> Put off the next relaxation by a multiple of what a call to the simplex was measured to cost.
  pure subroutine schedule_relaxation(pace, system, iterations)
    type(pacing), intent(inout) :: pace !! The pacing
    type(row_system), intent(in) :: system !! The whole problem
    integer, intent(in) :: iterations !! That the simplex took, or is likely to take
    real(real64) :: cost

    ! A call, the exchange of its data, and its iterations.
    cost = 3e5_real64 + 40*real(extent(system), real64) + iterations*(5e3_real64 + size(system%row))
    pace%relaxation_due = system%work + int(pace%budget_scale*pace%patience*cost, int64)
    if (system%variables > widest_relaxation) pace%relaxation_due = huge(0_int64)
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

  !> The work of one pass over a system.
  pure integer(int64) function extent(system)
    type(row_system), intent(in) :: system !! A system

    extent = size(system%row, kind=int64) + 10_int64*system%variables
  end function extent

end module lagrangian_pacing

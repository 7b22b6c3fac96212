!> Fixing by probing at the root: assume a literal and propagate. If a row then overflows, the
!> literal fails in every solution, and its variable is fixed.
!>
!> On most problems this finds nothing, and on some it fixes half the variables. So it starts with
!> a small credit of work, and each variable that it fixes earns more.
module lagrangian_failed_literals
  use, intrinsic :: iso_fortran_env, only: int64
  use lagrangian_pacing, only: longest_step
  use lagrangian_system, only: row_system, free, fix, undo, propagate
  implicit none (type, external)
  private
  public :: probing_state, fix_failed_literals

  type :: probing_state
    integer :: variable = 0 !! The last that was probed
    integer :: fruitless = 0 !! Variables visited since one was fixed
    integer(int64) :: spent = 0 !! Work so far, less what the fixed variables have earned
    integer(int64) :: fixed = 0 !! Variables fixed so far
  end type probing_state

  !> The first credit, in passes over the matrix: a small part of what one round of cuts costs.
  integer, parameter :: first_passes = 20
  !> What a fixed variable earns, in passes over an average column. Probing then goes on for as
  !> long as about one short probe in a hundred succeeds.
  integer(int64), parameter :: earned_passes = 10000
  !> A prime above any number of variables. Steps of this length visit every variable once, and
  !> spread the first probes over the whole problem.
  integer(int64), parameter :: stride = 2147483647

contains

  !> Probe until the credit is spent, no probe succeeds, or one step's work is done. The next call
  !> goes on from there. If the root proves infeasible, some slack is left negative.
  pure subroutine fix_failed_literals(state, system)
    type(probing_state), intent(inout) :: state
    type(row_system), intent(inout) :: system !! At the root, and propagated
    integer(int64) :: entries, deadline, work_before
    integer :: fixed_before
    logical :: feasible

    entries = size(system%row, kind=int64)
    deadline = system%work + longest_step
    feasible = .true.
    do while (state%spent < first_passes*entries .and. state%fruitless < system%variables)
      state%variable = 1 + int(mod(state%variable - 1 + stride, int(system%variables, int64)))
      work_before = system%work
      fixed_before = system%fixed
      call try_literal(system, state%variable, feasible)
      if (feasible) call try_literal(system, -state%variable, feasible)
      associate (gain => system%fixed - fixed_before)
        state%fixed = state%fixed + gain
        state%fruitless = merge(0, state%fruitless + 1, gain > 0)
        state%spent = state%spent + system%work - work_before &
                      - gain*(earned_passes*entries/system%variables)
      end associate
      if (.not. feasible .or. system%work > deadline) exit
    end do
  end subroutine fix_failed_literals

  !> Rule out a free literal if assuming it leads to a contradiction.
  pure subroutine try_literal(system, literal, feasible)
    type(row_system), intent(inout) :: system !! Propagated, before and after
    integer, intent(in) :: literal
    logical, intent(out) :: feasible !! False if the opposite literal fails too
    integer :: kept

    feasible = .true.
    if (system%truth(literal) /= free) return
    kept = system%fixed
    call fix(system, literal)
    call propagate(system, feasible)
    call undo(system, kept)
    if (feasible) return
    call fix(system, -literal)
    call propagate(system, feasible)
  end subroutine try_literal

end module lagrangian_failed_literals

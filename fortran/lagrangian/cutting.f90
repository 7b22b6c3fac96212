!> Rounds of cuts at the root, for as long as they raise its bound.
module lagrangian_cutting
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_pacing, only: gap_scale, longest_step
  use lagrangian_probing, only: probe
  use lagrangian_rounding, only: find_roundings
  use lagrangian_rows, only: row_list, reserve, append
  use lagrangian_subproblem, only: subproblem, outer_literal
  use lagrangian_system, only: row_system, free, set_up, fix, undo, remaining_rows
  implicit none (type, external)
  private
  public :: cut_loop, cut_round

  type :: cut_loop
    logical :: over = .false.
    integer :: rounds = 0 !! Each rewrites the rows
    integer :: stalls = 0 !! Rounds that gained little
    integer :: constraints = huge(0) !! The rows after this one are cuts
    real(real64) :: bound = -1 !! Before the last round
  end type cut_loop

  integer, parameter :: most_rounds = 40, most_stalls = 3
  real(real64), parameter :: least_progress = 0.01_real64 !! Of `gap_scale`, in a round
  integer, parameter :: probing_passes = 200 !! The budget of probing, in passes over the matrix

contains

  !> Add the cuts that the point violates. The last round adds none, and drops the idle ones.
  pure subroutine cut_round(loop, whole, multiplier, part, point, bound, cutoff)
    type(cut_loop), intent(inout) :: loop !! The rounds so far
    type(row_system), intent(inout) :: whole !! The root, propagated
    real(real64), allocatable, intent(inout) :: multiplier(:) !! Of each of its constraints
    type(subproblem), intent(inout) :: part !! What was left of it before its latest fixings
    real(real64), intent(in) :: point(:) !! A fractional point of the part
    real(real64), intent(in) :: bound !! The root's
    integer(int64), intent(in) :: cutoff !! The present one
    type(row_list) :: cuts, rows
    integer(int64) :: budget
    integer :: i, first, last

    if (bound - loop%bound < least_progress*gap_scale(bound, cutoff)) loop%stalls = loop%stalls + 1
    loop%bound = bound
    loop%rounds = loop%rounds + 1
    call reserve(cuts, 0, 0)
    if (loop%stalls < most_stalls .and. loop%rounds < most_rounds) then
      call undo(part%system, 0)
      call find_roundings(part%system, point, longest_step, cuts)
      budget = min(probing_passes*size(whole%row, kind=int64), longest_step)
      call probe(part%system, point, budget, cuts)
    end if
    loop%over = cuts%last < 0
    call surviving_rows(loop, whole, multiplier, rows)
    do i = 0, cuts%last
      first = cuts%start(i)
      last = cuts%start(i + 1) - 1
      call append(rows, outer_literal(part, cuts%literal(first:last)), cuts%weight(first:last), &
                  cuts%capacity(i))
    end do
    multiplier = [multiplier, spread(0.0_real64, 1, cuts%last + 1)]
    call replace_rows(whole, rows)
  end subroutine cut_round

  !> The rows without their fixed variables and, once the loop is over, without the idle cuts.
  pure subroutine surviving_rows(loop, whole, multiplier, rows)
    type(cut_loop), intent(inout) :: loop !! Learns where the cuts now begin
    type(row_system), intent(in) :: whole !! The root, propagated
    real(real64), allocatable, intent(inout) :: multiplier(:) !! Follows the rows
    type(row_list), intent(out) :: rows !! Those that stay
    integer, allocatable :: renamed(:), origin(:)
    logical, allocatable :: wanted(:)
    integer :: i, l

    allocate (renamed(-whole%variables:whole%variables), wanted(size(multiplier)))
    renamed(:) = [(merge(l, 0, whole%truth(l) == free), l=-whole%variables, whole%variables)]
    wanted(:) = [(i <= loop%constraints .or. multiplier(i) > 0 .or. .not. loop%over, &
                  i=1, size(multiplier))]
    call remaining_rows(whole, renamed, rows, origin, wanted)
    multiplier = multiplier(origin)
    loop%constraints = count(origin <= loop%constraints)
  end subroutine surviving_rows

  pure subroutine replace_rows(system, rows)
    type(row_system), intent(inout) :: system !! Keeps its fixed variables and its clock
    type(row_list), intent(inout) :: rows !! Over its free variables; moved into it
    integer, allocatable :: trail(:)
    integer(int64) :: work
    integer :: t, variables

    allocate (trail, source=system%trail(:system%fixed))
    variables = system%variables
    work = system%work + 10*size(system%row, kind=int64)
    call set_up(system, variables, rows)
    system%work = work
    do t = 1, size(trail)
      call fix(system, trail(t))
    end do
  end subroutine replace_rows

end module lagrangian_cutting

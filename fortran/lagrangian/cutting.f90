!> Rounds of cuts at the root, for as long as they raise its bound, and the rewriting of its rows.
module lagrangian_cutting
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_assertion, only: debugging
  use lagrangian_conflicts, only: find_clique_cuts
  use lagrangian_history, only: search_history
  use lagrangian_invariants, only: check_cuts
  use lagrangian_pacing, only: gap_scale, longest_step
  use lagrangian_parity, only: find_parity_cuts
  use lagrangian_probing, only: probe
  use lagrangian_mir_cuts, only: find_roundings
  use lagrangian_rows, only: row_list, objective, reserve, append
  use lagrangian_subproblem, only: subproblem, outer_literal
  use lagrangian_system, only: row_system, free, set_up, fix, undo, remaining_rows
  implicit none (type, external)
  private
  public :: cut_loop, begin_cuts, reopen, cut_round, shrink_rows, fixed_share

  type :: cut_loop
    logical :: over = .false.
    logical :: accurate = .false. !! Whether each round takes its point from the simplex
    integer :: rounds = 0
    integer :: stalls = 0 !! Rounds that gained little
    real(real64) :: bound = -1 !! The root's bound before the last round
    integer :: edition = 0 !! How often the rows have been rewritten
    integer :: fixed = 0 !! How many variables were fixed at the last rewriting
    integer, allocatable :: label(:) !! A number for each constraint that outlasts rewriting
    integer :: constraints = 0 !! The labels above this are those of cuts
    integer :: labels = 0 !! The highest label so far
    integer :: covers = 0, cliques = 0, parities = 0 !! Cuts of these kinds so far
    integer :: earlier_parities = 0 !! The parity cuts before the last round
  end type cut_loop

  !> A round stalls if it raises the bound by less than this share of `gap_scale`.
  real(real64), parameter :: least_progress = 0.004_real64
  real(real64), parameter :: no_progress = 1e-6_real64 !! A share that is only rounding error
  !> One stall is no reason to stop, since a relaxation with many optima may need several rounds.
  integer, parameter :: most_stalls = 3
  integer, parameter :: most_rounds = 40 !! Ends a slow creep, whose cuts would burden every node
  !> Cuts without a multiplier are dropped every so many rounds, so that each has a second chance.
  integer, parameter :: rounds_between_purges = 3
  !> The budget of probing, in passes over the matrix and at most: about that of the other cuts.
  integer, parameter :: probing_passes = 200
  integer(int64), parameter :: most_probing_work = longest_step/5
  integer, parameter :: rewriting_passes = 10 !! The work of copying, sorting and indexing the rows

contains

  pure subroutine begin_cuts(loop, constraints)
    type(cut_loop), intent(out) :: loop
    integer, intent(in) :: constraints
    integer :: i

    loop%label = [(i, i=1, constraints)]
    loop%constraints = constraints
    loop%labels = constraints
  end subroutine begin_cuts

  !> Allow more rounds, with less patience for stalls than the first time.
  pure subroutine reopen(loop, accurate)
    type(cut_loop), intent(inout) :: loop
    logical, value :: accurate !! Whether they are to have the points of the simplex

    loop%accurate = accurate
    loop%over = .false.
    loop%rounds = 0
    loop%stalls = 1
    loop%bound = -1
  end subroutine reopen

  !> Add the cuts that the point violates. The last round adds none, and drops the cuts that have no
  !> multiplier. Earlier rounds drop them only if the multipliers come from the simplex.
  pure subroutine cut_round(loop, whole, multiplier, part, point, bound, history)
    type(cut_loop), intent(inout) :: loop
    type(row_system), intent(inout) :: whole !! The root, propagated
    real(real64), allocatable, intent(inout) :: multiplier(:) !! One for each constraint
    type(subproblem), intent(inout) :: part !! The root's, as it was when the point was found
    real(real64), intent(in) :: point(:) !! A fractional point of the part
    real(real64), intent(in) :: bound !! The root's bound
    type(search_history), intent(in) :: history
    type(row_list) :: cuts
    integer(int64) :: budget
    integer :: used
    logical :: purging

    if (has_stalled(loop, bound, history%cutoff)) loop%stalls = loop%stalls + 1
    loop%earlier_parities = loop%parities
    loop%bound = bound
    loop%rounds = loop%rounds + 1
    call reserve(cuts, 0, 0)
    if (loop%stalls < most_stalls .and. loop%rounds < most_rounds) then
      call undo(part%system, 0)
      call find_roundings(part%system, point, longest_step, cuts, loop%covers)
      if (loop%accurate) call combine_rows(loop, part%system, point, cuts)
      if (debugging) call check_cuts(cuts, part, 1, history)
      budget = min(probing_passes*size(whole%row, kind=int64), most_probing_work)
      call probe(part%system, point, budget, cuts)
      if (debugging) call check_cuts(cuts, part, objective, history)
    end if
    loop%over = cuts%last < 0
    used = cuts%start(cuts%last + 1) - 1
    cuts%literal(:used) = outer_literal(part, cuts%literal(:used))
    purging = loop%over .or. (loop%accurate .and. mod(loop%rounds, rounds_between_purges) == 0)
    call rewrite(loop, whole, multiplier, cuts, &
                 loop%label <= loop%constraints .or. multiplier > 0 .or. .not. purging)
  end subroutine cut_round

  !> Whether the last round gained too little. A bound that has not moved at all is a sign that the
  !> relaxation has many optima. Each round of parity cuts removes some, and the bound may leap when
  !> the last is gone, so such a round is no stall. With no costs, the bound stays at 0 anyway.
  pure logical function has_stalled(loop, bound, cutoff)
    type(cut_loop), intent(in) :: loop
    real(real64), intent(in) :: bound !! The root's bound after that round
    integer(int64), intent(in) :: cutoff
    real(real64) :: progress

    progress = (bound - loop%bound)/gap_scale(bound, cutoff)
    has_stalled = progress < least_progress
    if (loop%parities > loop%earlier_parities .and. bound > 0) then
      has_stalled = has_stalled .and. progress > no_progress
    end if
  end function has_stalled

  !> Find the cuts that combine several rows. They need the accurate point of the simplex.
  pure subroutine combine_rows(loop, system, point, cuts)
    type(cut_loop), intent(inout) :: loop
    type(row_system), intent(inout) :: system !! Every variable is free; only its work changes
    real(real64), intent(in) :: point(:) !! The point to cut off
    type(row_list), intent(inout) :: cuts
    integer :: before

    before = cuts%last
    call find_clique_cuts(system, point, longest_step, cuts)
    loop%cliques = loop%cliques + cuts%last - before
    before = cuts%last
    call find_parity_cuts(system, point, cuts)
    loop%parities = loop%parities + cuts%last - before
  end subroutine combine_rows

  !> Rewrite the rows without their fixed variables.
  pure subroutine shrink_rows(loop, whole, multiplier)
    type(cut_loop), intent(inout) :: loop
    type(row_system), intent(inout) :: whole !! The root, propagated
    real(real64), allocatable, intent(inout) :: multiplier(:) !! One for each constraint
    type(row_list) :: no_cuts

    call rewrite(loop, whole, multiplier, no_cuts, loop%label > 0)
  end subroutine shrink_rows

  !> The share of the free variables that has been fixed since the rows were last rewritten.
  pure real(real64) function fixed_share(loop, whole)
    type(cut_loop), intent(in) :: loop
    type(row_system), intent(in) :: whole !! The root

    fixed_share = real(whole%fixed - loop%fixed, real64)/max(whole%variables - loop%fixed, 1)
  end function fixed_share

  !> Replace the rows by their free part and the cuts. Labels and multipliers follow their rows.
  pure subroutine rewrite(loop, whole, multiplier, cuts, wanted)
    type(cut_loop), intent(inout) :: loop
    type(row_system), intent(inout) :: whole !! The root, propagated
    real(real64), allocatable, intent(inout) :: multiplier(:) !! One for each constraint
    type(row_list), intent(in) :: cuts !! Rows to add
    logical, intent(in) :: wanted(:) !! False for a constraint to leave out
    type(row_list) :: rows
    integer, allocatable :: renamed(:), origin(:)
    integer :: i, l

    allocate (renamed(-whole%variables:whole%variables))
    renamed(:) = [(merge(l, 0, whole%truth(l) == free), l=-whole%variables, whole%variables)]
    call remaining_rows(whole, renamed, rows, origin, wanted)
    do i = 0, cuts%last
      call append(rows, cuts%literal(cuts%start(i):cuts%start(i + 1) - 1), &
                  cuts%weight(cuts%start(i):cuts%start(i + 1) - 1), cuts%capacity(i))
    end do
    multiplier = [multiplier(origin), spread(0.0_real64, 1, cuts%last + 1)]
    loop%label = [loop%label(origin), (loop%labels + i, i=1, cuts%last + 1)]
    loop%labels = loop%labels + cuts%last + 1
    loop%edition = loop%edition + 1
    loop%fixed = whole%fixed
    call replace_rows(whole, rows)
  end subroutine rewrite

  pure subroutine replace_rows(system, rows)
    type(row_system), intent(inout) :: system !! Keeps its fixed variables and its clock
    type(row_list), intent(inout) :: rows !! Over its free variables; moved into it
    integer, allocatable :: trail(:)
    integer(int64) :: work
    integer :: t, variables

    allocate (trail, source=system%trail(:system%fixed))
    variables = system%variables
    work = system%work + rewriting_passes*size(system%row, kind=int64)
    call set_up(system, variables, rows)
    system%work = work
    do t = 1, size(trail)
      call fix(system, trail(t))
    end do
  end subroutine replace_rows

end module lagrangian_cutting

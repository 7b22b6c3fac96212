!> What a search has found and counted: its solutions, its nodes and, on request, their record.
module lagrangian_history
  use, intrinsic :: iso_fortran_env, only: int8, int64, real64
  use lagrangian_assertion, only: debugging, assert
  use lagrangian_long_rows, only: long_rows, load_of, first_overloaded, no_row
  use lagrangian_rows, only: objective
  implicit none (type, external)
  private
  public :: search_history, node_record, open_history, accept, exact_fate, note, abandon_after
  public :: is_full, newest_solution, whole_bound, branched, infeasible, pruned, solution, none

  integer, parameter :: branched = 0, infeasible = 1, pruned = 2, solution = 3 !! A node's fates
  integer(int64), parameter :: none = -1 !! In place of the number of a node or of a solution

  type :: node_record
    integer(int64) :: parent = none
    integer :: literal = 0 !! The decision that leads here from the parent
    integer :: fate = branched
    integer(int64) :: bound = 0
    integer(int64) :: solution = none !! The number of the solution found at this node
  end type node_record

  type :: search_history
    integer(int64) :: cutoff !! Only solutions that cost at most this are wanted
    logical :: collecting !! Whether all of those are wanted, or only ever better ones
    !> Whether a constraint serves as the objective. The caller then sees every cost and bound as 0,
    !> and the first solution is as good as any.
    logical :: borrowed = .false.
    type(long_rows) :: long
    integer(int64) :: found = 0 !! Solutions, which are numbered from 0
    integer(int64) :: fetched = 0 !! How many of them the caller has seen
    integer(int8), allocatable :: points(:, :) !! A ring of solutions; just one, unless collecting
    integer(int64), allocatable :: costs(:, :) !! A ring of their costs, each with its long digits
    integer(int64) :: nodes = 0
    integer(int64) :: node_limit = huge(0_int64)
    !> Whether a dive may pass that limit until there is a solution. Its nodes are then given up.
    logical :: seeking = .false.
    integer(int64) :: abandoned = 0 !! Nodes that were given up, and are not in the tree
    type(node_record), allocatable :: trace(:) !! The first nodes, from 0
  end type search_history

  !> Solutions wait in a ring until the caller fetches them. It is long enough to make such pauses
  !> rare, but shorter if that would take more than these bytes.
  integer, parameter :: longest_ring = 1024, ring_bytes = 2**22

contains

  pure subroutine open_history(history, variables, cutoff, collecting, recorded)
    type(search_history), intent(inout) :: history !! Only `long` and `borrowed` have been set
    integer, intent(in) :: variables !! The length of a solution
    integer(int64), intent(in) :: cutoff !! The most that a solution may cost
    logical, intent(in) :: collecting !! Whether all such solutions are wanted
    integer, intent(in) :: recorded !! The most nodes to record
    integer :: digits, last

    history%cutoff = cutoff
    history%collecting = collecting
    digits = size(history%long%row(objective)%capacity)
    last = min(longest_ring - 1, ring_bytes/(8*(digits + 1) + merge(variables, 0, collecting)))
    allocate (history%points(variables, 0:merge(last, 0, collecting)))
    allocate (history%costs(0:digits, 0:last), history%trace(0:recorded - 1))
  end subroutine open_history

  !> Keep a solution. Costs are whole numbers, so a better one costs at least 1 less.
  pure subroutine accept(history, truth, cost)
    type(search_history), intent(inout) :: history !! A history that is not full
    integer(int8), intent(in) :: truth(:) !! 1 or -1 for each variable
    integer(int64), intent(in) :: cost !! At most the cutoff
    integer(int64) :: place, reported

    if (debugging) call assert(cost <= history%cutoff, "a new solution is within the cutoff")
    reported = merge(0_int64, cost, history%borrowed)
    history%points(:, mod(history%found, size(history%points, 2, int64))) = max(truth, 0_int8)
    place = mod(history%found, size(history%costs, 2, int64))
    history%found = history%found + 1
    associate (long => history%long%row(objective))
      history%costs(:, place) = [reported, load_of(long, truth)]
      if (history%collecting) return
      ! Each long cost lost less than 1 when it was rounded down.
      history%cutoff = min(history%cutoff, reported + size(long%literal) - 1)
      long%capacity(:) = history%costs(1:, place)
      if (size(long%capacity) > 0) long%capacity(1) = long%capacity(1) - 1
    end associate
  end subroutine accept

  !> The fate of a node by the full rows: one that the rounded rows let through may violate them.
  pure integer function exact_fate(history, truth, fate)
    type(search_history), intent(in) :: history
    integer(int8), intent(in) :: truth(:) !! 1 or -1 for each fixed variable, and 0 if free
    integer, intent(in) :: fate !! Its fate by the rounded rows
    integer :: row

    row = first_overloaded(history%long, truth)
    exact_fate = merge(fate, merge(pruned, infeasible, row == objective), row == no_row)
  end function exact_fate

  !> Whether the solutions must be fetched before another is accepted.
  pure logical function is_full(history)
    type(search_history), intent(in) :: history

    is_full = history%found - history%fetched >= size(history%costs, 2)
  end function is_full

  !> The truth of each variable in the newest solution, which must exist.
  pure function newest_solution(history) result(truth)
    type(search_history), intent(in) :: history
    integer(int8), allocatable :: truth(:)

    associate (place => mod(history%found - 1, size(history%points, 2, int64)))
      truth = 2_int8*history%points(:, place) - 1_int8
    end associate
  end function newest_solution

  !> Record a node, if there is room.
  pure subroutine note(history, number, node)
    type(search_history), intent(inout) :: history
    integer(int64), intent(in) :: number
    type(node_record), intent(in) :: node

    if (number >= size(history%trace, kind=int64)) return
    history%trace(number) = node
    if (.not. history%borrowed) return
    ! A node whose bound is beyond a borrowed capacity cannot meet that constraint.
    history%trace(number)%bound = 0
    if (node%fate == pruned .and. history%cutoff >= 0) history%trace(number)%fate = infeasible
  end subroutine note

  !> Take the newest nodes out of the tree.
  pure subroutine abandon_after(history, kept)
    type(search_history), intent(inout) :: history
    integer(int64), intent(in) :: kept !! The number of nodes afterwards

    history%abandoned = history%abandoned + history%nodes - kept
    history%nodes = kept
  end subroutine abandon_after

  !> The least whole cost that a bound allows. No cost reaches 2**61, so the result stops there.
  pure integer(int64) function whole_bound(bound)
    real(real64), intent(in) :: bound !! A valid bound

    whole_bound = ceiling(min(max(bound, 0.0_real64), 2.0_real64**61), int64)
  end function whole_bound

end module lagrangian_history

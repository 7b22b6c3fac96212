!> What a search has found and counted: its solutions, its nodes and, on request, their record.
module lagrangian_history
  use, intrinsic :: iso_fortran_env, only: int8, int64, real64
  use lagrangian_long_rows, only: long_rows, load_of, first_overloaded, no_row
  use lagrangian_rows, only: objective
  implicit none (type, external)
  private
  public :: search_history, node_record, open_history, accept, exact_fate, note, abandon_after
  public :: is_full, whole_bound, separated, empty, pruned, solution, none

  integer, parameter :: separated = 0, empty = 1, pruned = 2, solution = 3 !! Fates of a node
  integer(int64), parameter :: none = -1 !! In place of the number of a node or of a solution

  type :: node_record
    integer(int64) :: parent = none
    integer :: literal = 0 !! The decision that leads here from the parent
    integer :: fate = separated
    integer(int64) :: bound = 0
    integer(int64) :: solution = none !! The one found here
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
    integer(int8), allocatable :: points(:, :) !! A ring of the newest; of one, unless collecting
    integer(int64), allocatable :: costs(:, :) !! A ring too: the cost, then its digits if long
    integer(int64) :: nodes = 0
    integer(int64) :: node_limit
    integer(int64) :: abandoned = 0 !! Nodes that were given up, and are not in the tree
    type(node_record), allocatable :: trace(:) !! The first nodes, from 0
  end type search_history

  integer, parameter :: longest_ring = 1024, ring_bytes = 2**22

contains

  pure subroutine open_history(history, variables, cutoff, collecting, node_limit, recorded)
    type(search_history), intent(inout) :: history !! New, but for its long rows
    integer, intent(in) :: variables !! The length of a solution
    integer(int64), intent(in) :: cutoff !! The most that a solution may cost
    logical, intent(in) :: collecting !! Whether all such solutions are wanted
    integer(int64), intent(in) :: node_limit !! The most nodes to examine
    integer, intent(in) :: recorded !! The most nodes to record
    integer :: digits, last

    history%cutoff = cutoff
    history%collecting = collecting
    history%node_limit = node_limit
    digits = size(history%long%row(objective)%capacity)
    last = min(longest_ring - 1, ring_bytes/(8*(digits + 1) + merge(variables, 0, collecting)))
    allocate (history%points(variables, 0:merge(last, 0, collecting)))
    allocate (history%costs(0:digits, 0:last), history%trace(0:recorded - 1))
  end subroutine open_history

  !> Keep a solution. Costs are whole numbers, so a better one costs at least 1 less.
  pure subroutine accept(history, truth, cost)
    type(search_history), intent(inout) :: history !! A history that is not full
    integer(int8), intent(in) :: truth(:) !! Of each variable
    integer(int64), intent(in) :: cost !! At most the cutoff
    integer(int64) :: place, own_cost

    own_cost = merge(0_int64, cost, history%borrowed)
    history%points(:, mod(history%found, size(history%points, 2, int64))) = max(truth, 0_int8)
    place = mod(history%found, size(history%costs, 2, int64))
    history%found = history%found + 1
    associate (long => history%long%row(objective))
      history%costs(:, place) = [own_cost, load_of(long, truth)]
      if (history%collecting) return
      ! Each long cost lost less than 1 when it was rounded down.
      history%cutoff = min(history%cutoff, own_cost + size(long%literal) - 1)
      long%capacity(:) = history%costs(1:, place)
      if (size(long%capacity) > 0) long%capacity(1) = long%capacity(1) - 1
    end associate
  end subroutine accept

  !> What becomes of a node once the long rows have had their say.
  pure integer function exact_fate(history, truth, fate)
    type(search_history), intent(in) :: history !! The history
    integer(int8), intent(in) :: truth(:) !! Of each variable; some may be free
    integer, intent(in) :: fate !! By the rounded rows
    integer :: row

    row = first_overloaded(history%long, truth)
    exact_fate = merge(fate, merge(pruned, empty, row == objective), row == no_row)
  end function exact_fate

  !> Whether the solutions must be fetched before another is accepted.
  pure logical function is_full(history)
    type(search_history), intent(in) :: history !! The history

    is_full = history%found - history%fetched >= size(history%costs, 2)
  end function is_full

  !> Record a node, if there is room.
  pure subroutine note(history, number, node)
    type(search_history), intent(inout) :: history !! The history
    integer(int64), intent(in) :: number !! The node's number
    type(node_record), intent(in) :: node !! What became of it

    if (number >= size(history%trace, kind=int64)) return
    history%trace(number) = node
    if (.not. history%borrowed) return
    ! A node whose bound is beyond a borrowed capacity cannot meet that constraint.
    history%trace(number)%bound = 0
    if (node%fate == pruned .and. history%cutoff >= 0) history%trace(number)%fate = empty
  end subroutine note

  !> Take the newest nodes out of the tree.
  pure subroutine abandon_after(history, kept)
    type(search_history), intent(inout) :: history !! The history
    integer(int64), intent(in) :: kept !! How many stay

    history%abandoned = history%abandoned + history%nodes - kept
    history%nodes = kept
  end subroutine abandon_after

  !> The least whole cost that a bound allows.
  pure integer(int64) function whole_bound(bound)
    real(real64), intent(in) :: bound !! A valid bound

    whole_bound = ceiling(min(max(bound, 0.0_real64), 2.0_real64**61), int64)
  end function whole_bound

end module lagrangian_history

!> What a search has found and counted: its solutions, its nodes and, on request, their record.
module lagrangian_history
  use, intrinsic :: iso_fortran_env, only: int8, int64, real64
  implicit none (type, external)
  private
  public :: search_history, node_record, open_history, accept, note, is_full, whole_bound
  public :: separated, empty, pruned, solution, none

  integer, parameter :: separated = 0, empty = 1, pruned = 2, solution = 3 !! Fates of a node
  integer(int64), parameter :: none = -1 !! In place of a cost or of a node's number

  type :: node_record
    integer(int64) :: parent = none
    integer :: literal = 0 !! The decision that leads here from the parent
    integer :: fate = separated
    integer(int64) :: bound = 0
    integer(int64) :: cost = none !! Of the solution found here
  end type node_record

  type :: search_history
    integer(int64) :: cutoff !! Only solutions that cost at most this are wanted
    logical :: collecting !! Whether all of those are wanted, or only ever better ones
    integer(int64) :: best = none !! The cost of the latest solution
    integer(int8), allocatable :: points(:, :) !! Solutions, by column, until they are fetched
    integer :: held = 0 !! How many
    integer(int64) :: nodes = 0
    integer(int64) :: node_limit
    integer(int64) :: abandoned = 0 !! Nodes of dives that were given up, and are not in the tree
    type(node_record), allocatable :: trace(:) !! The first nodes, from 0
  end type search_history

  integer, parameter :: batch = 1024 !! Solutions held between two fetches, when collecting

contains

  pure subroutine open_history(history, variables, cutoff, collecting, node_limit, recorded)
    type(search_history), intent(out) :: history !! The new history
    integer, intent(in) :: variables !! The length of a solution
    integer(int64), intent(in) :: cutoff !! The most that a solution may cost
    logical, intent(in) :: collecting !! Whether all such solutions are wanted
    integer(int64), intent(in) :: node_limit !! The most nodes to examine
    integer, intent(in) :: recorded !! The most nodes to record

    history%cutoff = cutoff
    history%collecting = collecting
    history%node_limit = node_limit
    allocate (history%points(variables, merge(batch, 1, collecting)), history%trace(0:recorded - 1))
  end subroutine open_history

  !> Keep a solution. Costs are whole numbers, so a better one costs at least 1 less.
  pure subroutine accept(history, point, cost)
    type(search_history), intent(inout) :: history !! A history that is not full
    integer(int8), intent(in) :: point(:) !! Positive where a variable is 1
    integer(int64), intent(in) :: cost !! At most the cutoff

    history%held = min(history%held + 1, size(history%points, 2))
    history%points(:, history%held) = max(point, 0_int8)
    history%best = cost
    if (.not. history%collecting) history%cutoff = cost - 1
  end subroutine accept

  !> Whether the solutions must be fetched before another is accepted.
  pure logical function is_full(history)
    type(search_history), intent(in) :: history !! The history

    is_full = history%held == batch
  end function is_full

  !> Record a node, if there is room.
  pure subroutine note(history, number, node)
    type(search_history), intent(inout) :: history !! The history
    integer(int64), intent(in) :: number !! The node's number
    type(node_record), intent(in) :: node !! What became of it

    if (number < size(history%trace, kind=int64)) history%trace(number) = node
  end subroutine note

  !> The least whole cost that a bound allows.
  pure integer(int64) function whole_bound(bound)
    real(real64), intent(in) :: bound !! A valid bound

    whole_bound = ceiling(min(max(bound, 0.0_real64), 2.0_real64**61), int64)
  end function whole_bound

end module lagrangian_history

!> The state of a search: its rows, its waiting nodes, its cutoff and what it has learnt.
module lagrangian_tree
  use, intrinsic :: iso_fortran_env, only: int8, int64, real64
  use lagrangian_branching, only: pseudo_costs
  use lagrangian_cutting, only: cut_loop
  use lagrangian_failed_literals, only: probing_state
  use lagrangian_history, only: search_history, accept, exact_fate, is_full, solution
  use lagrangian_memory, only: allowance, secure, bytes_for
  use lagrangian_pacing, only: pacing
  use lagrangian_path, only: path, path_node, warm_start, least_bound
  use lagrangian_pool, only: pool
  use lagrangian_rows, only: row_list, objective, load_at
  use lagrangian_system, only: row_system, holds
  implicit none (type, external)
  private
  public :: tree, offer, lower_cutoff, follow_cutoff, open_bound, least_waiting
  public :: secure_round, round_bytes
  public :: running, finished, out_of_nodes, wants_relaxation, wants_trials, out_of_memory

  !> Why the search has returned to its caller.
  integer, parameter :: running = 0, finished = 1, out_of_nodes = 2, wants_relaxation = 3, &
                        wants_trials = 4, out_of_memory = 5

  !> `fetch_tally` and `COUNTERS` in tree.py rely on this order.
  type :: counters
    integer(int64) :: steered_nodes = 0 !! Nodes that branched on a fraction of the simplex
    integer(int64) :: trials = 0 !! Variables tried by strong branching
    integer(int64) :: plunges = 0, jumps = 0, restarts = 0, dominated_columns = 0
    integer(int64) :: neighbourhoods = 0 !! Small searches near the best solution
    integer(int64) :: suggestions = 0 !! Better solutions from those, or from HiGHS's MIP solver
  end type counters

  !> The root, as it was when the search branched on it.
  type :: root_state
    type(path_node) :: node
    type(warm_start) :: start
    integer(int64), allocatable :: bound_with(:) !! For each literal, the root's bound if it holds
    integer :: fixed = 0 !! The length of its trail
    integer(int64) :: cutoff = 0 !! The cutoff that its fixed variables rest on
    real(real64) :: closed = 0 !! The share of its tree that is done, if every node halves it
  end type root_state

  type :: tree
    integer :: state = running
    type(row_list) :: problem !! The rows as they were given
    type(row_system) :: system !! The present rows, with cuts, at the current node
    type(search_history) :: history
    type(path) :: branch
    type(pool) :: aside !! Open nodes that are not on the branch
    type(root_state) :: root
    type(pseudo_costs) :: past
    type(pacing) :: pace
    type(cut_loop) :: cuts
    type(probing_state) :: probing
    type(allowance) :: memory
    logical :: relaxed = .false. !! Whether the simplex has just answered
    integer, allocatable :: candidates(:) !! The variables for strong branching
    type(counters) :: tally
  end type tree

contains

  !> Check a point from any source, and keep it if it is a solution within the cutoff.
  pure subroutine offer(search, point, taken)
    type(tree), intent(inout) :: search
    real(real64), intent(in) :: point(:) !! Any numbers; they are rounded
    logical, intent(out) :: taken
    integer(int8), allocatable :: truth(:)
    integer(int64) :: before
    integer :: i

    taken = .false.
    if (search%history%collecting .or. is_full(search%history)) return
    allocate (truth, source=merge(holds, -holds, point > 0.5_real64))
    before = search%history%cutoff
    search%problem%capacity(objective) = before
    do i = objective, search%problem%last
      if (load_at(search%problem, i, truth) > search%problem%capacity(i)) return
    end do
    taken = exact_fate(search%history, truth, solution) == solution
    if (.not. taken) return
    call accept(search%history, truth, load_at(search%problem, objective, truth))
    call follow_cutoff(search, before)
  end subroutine offer

  !> Give up the solutions that cost more than this.
  pure subroutine lower_cutoff(search, cutoff, digit)
    type(tree), intent(inout) :: search
    integer(int64), intent(in) :: cutoff !! Rounded down, if costs are long
    integer(int64), intent(in) :: digit(:) !! If they are, the full cutoff; below the present one
    integer(int64) :: before

    before = search%history%cutoff
    search%history%cutoff = min(cutoff, before)
    search%history%long%row(objective)%capacity(:) = digit
    call follow_cutoff(search, before)
  end subroutine lower_cutoff

  !> Lower the capacity of the objective by as much as the cutoff has fallen.
  pure subroutine follow_cutoff(search, before)
    type(tree), intent(inout) :: search
    integer(int64), intent(in) :: before !! The cutoff that the rows still have

    associate (system => search%system, fall => before - search%history%cutoff)
      system%slack(objective) = system%slack(objective) - fall
      system%rows%capacity(objective) = system%rows%capacity(objective) - fall
    end associate
  end subroutine follow_cutoff

  !> No solution within the cutoff that is yet to be found costs less than this.
  pure integer(int64) function open_bound(search)
    type(tree), intent(in) :: search

    open_bound = huge(open_bound)
    if (search%state /= finished) then
      open_bound = min(search%branch%node%record%bound, least_waiting(search))
    end if
  end function open_bound

  !> The least bound of the open nodes other than the current one.
  pure integer(int64) function least_waiting(search) result(bound)
    type(tree), intent(in) :: search

    bound = least_bound(search%branch)
    associate (aside => search%aside)
      if (aside%count > 0) bound = min(bound, aside%node(aside%best)%record%bound)
    end associate
  end function least_waiting

  !> End the search unless there is memory for one more round.
  pure subroutine secure_round(search)
    type(tree), intent(inout) :: search
    logical :: granted

    call secure(search%memory, round_bytes(search), granted)
    if (.not. granted) search%state = out_of_memory
  end subroutine secure_round

  pure integer(int64) function round_bytes(search)
    type(tree), intent(in) :: search

    associate (system => search%system)
      round_bytes = bytes_for(size(system%row), system%variables, size(system%slack))
    end associate
  end function round_bytes

end module lagrangian_tree

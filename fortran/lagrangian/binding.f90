!> The flat-array binding of the Lagrangian search: all that f2py sees of it.
!>
!> A search lives behind a handle from `create` to `destroy`. Its costs are counted from the least
!> that the objective can be.
module lagrangian_binding
  use, intrinsic :: iso_fortran_env, only: int8, int32, int64, real64
  implicit none (type, external)
  private
  public :: create, destroy, resume, fetch_tally, fetch_points, fetch_costs, fetch_trace, set_cutoff
  public :: find_blocks
  public :: fetch_node, fetch_rows, give_relaxation, fetch_candidates, give_trials, give_point

contains

  !> The parts of a problem that share no constraint.
  subroutine find_blocks(length, packed, variables, block_of, blocks)
    use lagrangian_blocks, only: number_blocks
    integer(int32), intent(in) :: length !! The length of the array
    integer(int64), intent(in) :: packed(length) !! The problem, as `unpack_program` reads it
    integer(int32), intent(in) :: variables !! How many it has
    integer(int32), intent(out) :: block_of(variables) !! From 1, or 0 for a variable in no row
    integer(int32), intent(out) :: blocks !! How many there are

    call number_blocks(packed, block_of, blocks)
  end subroutine find_blocks

  !> Set up a search.
  subroutine create(length, packed, long_length, long, collecting, recorded, budget_scale, handle)
    use lagrangian_handle, only: new_search
    integer(int32), intent(in) :: length, long_length !! The lengths of the two arrays
    integer(int64), intent(in) :: packed(length) !! The problem, as `unpack_program` reads it
    integer(int64), intent(in) :: long(long_length) !! As `unpack_long_rows` reads it
    integer(int32), intent(in) :: collecting !! 1 for every solution within the cutoff, 0 for one
    integer(int32), intent(in) :: recorded !! The most nodes to record
    real(real64), intent(in) :: budget_scale !! Scales the budgets; 1 except in tests
    integer(int64), intent(out) :: handle !! The search; 0 if there is no memory for it
    !f2py threadsafe

    handle = new_search(packed, long, collecting /= 0, recorded, budget_scale)
  end subroutine create

  !> Free a search.
  subroutine destroy(handle)
    use lagrangian_handle, only: tree, search_at
    integer(int64), intent(in) :: handle
    type(tree), pointer :: search

    search => search_at(handle)
    deallocate (search)
  end subroutine destroy

  !> Go on for about this much work, and report. With no work, only report.
  subroutine resume(handle, work, node_limit, pool_bytes, seeking, fetched, state, nodes, bound, &
                    found, clock)
    use lagrangian_handle, only: search_at
    use lagrangian_neighbourhood, only: advance_with_heuristic
    use lagrangian_tree, only: tree, open_bound, running, finished, out_of_nodes
    integer(int64), intent(in) :: handle
    integer(int64), intent(in) :: work !! In matrix entries visited
    integer(int64), intent(in) :: node_limit !! The most nodes that the tree may have by then
    integer(int64), intent(in) :: pool_bytes !! The memory for nodes that are set aside
    integer(int32), intent(in) :: seeking !! 1 if a dive may pass the limit for a first solution
    integer(int64), intent(in) :: fetched !! Solutions that the caller has seen
    integer(int32), intent(out) :: state !! Why it returned, as in `lagrangian_tree`
    integer(int64), intent(out) :: nodes !! Nodes in the tree
    integer(int64), intent(out) :: bound !! As `open_bound` gives it
    integer(int64), intent(out) :: found !! Solutions so far
    integer(int64), intent(out) :: clock !! Work so far
    !f2py threadsafe
    type(tree), pointer :: search

    search => search_at(handle)
    search%history%fetched = fetched
    search%history%node_limit = node_limit
    search%history%seeking = seeking /= 0
    search%aside%most_held = pool_bytes/(storage_size(0)/8)
    if (search%state == out_of_nodes) search%state = running
    call advance_with_heuristic(search, work)
    state = search%state
    nodes = search%history%nodes
    bound = open_bound(search)
    if (search%history%borrowed .and. search%state /= finished) bound = 0
    found = search%history%found
    clock = search%system%work
  end subroutine resume

  !> What the search has counted.
  subroutine fetch_tally(handle, tally)
    use lagrangian_handle, only: tree, search_at
    integer(int64), intent(in) :: handle
    integer(int64), intent(out) :: tally(14) !! In the order of `COUNTERS` in tree.py
    type(tree), pointer :: search

    search => search_at(handle)
    tally(1) = search%history%abandoned
    tally(2) = search%cuts%labels - search%cuts%constraints
    tally(3:5) = [search%cuts%covers, search%cuts%cliques, search%cuts%parities]
    tally(6:13) = transfer(search%tally, tally, 8)
    tally(14) = search%probing%fixed
  end subroutine fetch_tally

  !> The newest solutions: one or, when collecting, up to all that were not yet fetched.
  subroutine fetch_points(handle, variables, count, points)
    use lagrangian_handle, only: tree, search_at
    integer(int64), intent(in) :: handle
    integer(int32), intent(in) :: variables !! The length of a solution
    integer(int32), intent(in) :: count !! How many solutions
    integer(int8), intent(out) :: points(variables, count) !! One solution in each column
    type(tree), pointer :: search
    integer :: k

    search => search_at(handle)
    associate (ring => search%history%points, first => search%history%found - count)
      do k = 1, count
        points(:, k) = ring(:, mod(first + k - 1, size(ring, 2, int64)))
      end do
    end associate
  end subroutine fetch_points

  !> The costs of the newest solutions, up to all that were not yet fetched.
  subroutine fetch_costs(handle, width, count, costs)
    use lagrangian_handle, only: tree, search_at
    integer(int64), intent(in) :: handle
    integer(int32), intent(in) :: width !! 1 more than the digits of a long cost
    integer(int32), intent(in) :: count !! How many solutions
    integer(int64), intent(out) :: costs(width, count) !! The cost, then its digits if it is long
    type(tree), pointer :: search
    integer :: k

    search => search_at(handle)
    associate (ring => search%history%costs, first => search%history%found - count)
      do k = 1, count
        costs(:, k) = ring(:, mod(first + k - 1, size(ring, 2, int64)))
      end do
    end associate
  end subroutine fetch_costs

  !> The record of the first nodes.
  subroutine fetch_trace(handle, nodes, trace)
    use lagrangian_handle, only: search_at
    use lagrangian_history, only: note
    use lagrangian_tree, only: tree, finished
    integer(int64), intent(in) :: handle
    integer(int32), intent(in) :: nodes !! No more than were examined and recorded
    integer(int64), intent(out) :: trace(nodes, 5) !! Parent, literal, fate, bound and solution
    type(tree), pointer :: search

    search => search_at(handle)
    if (search%state /= finished .and. search%branch%node%number >= 0) then
      call note(search%history, search%branch%node%number, search%branch%node%record)
    end if
    trace(:, 1) = search%history%trace(:nodes - 1)%parent
    trace(:, 2) = search%history%trace(:nodes - 1)%literal
    trace(:, 3) = search%history%trace(:nodes - 1)%fate
    trace(:, 4) = search%history%trace(:nodes - 1)%bound
    trace(:, 5) = search%history%trace(:nodes - 1)%solution
  end subroutine fetch_trace

  !> Give up the solutions that cost more than this.
  subroutine set_cutoff(handle, width, cutoff)
    use lagrangian_handle, only: search_at
    use lagrangian_tree, only: tree, lower_cutoff
    integer(int64), intent(in) :: handle
    integer(int32), intent(in) :: width !! 1 more than the digits of a long cost
    integer(int64), intent(in) :: cutoff(width) !! Lower than before, in the form of `fetch_costs`
    type(tree), pointer :: search

    search => search_at(handle)
    call lower_cutoff(search, cutoff(1), cutoff(2:))
  end subroutine set_cutoff

  !> The current node, and the size of the present rows.
  subroutine fetch_node(handle, variables, truth, number, parent, room, edition, rows, entries)
    use lagrangian_handle, only: tree, search_at
    integer(int64), intent(in) :: handle
    integer(int32), intent(in) :: variables
    integer(int8), intent(out) :: truth(variables) !! 1 if fixed at 1, -1 if at 0, and 0 if free
    integer(int64), intent(out) :: number, parent !! The node's number, and its parent's
    integer(int64), intent(out) :: room !! The capacity of the objective
    integer(int32), intent(out) :: edition !! Changes whenever the rows do
    integer(int32), intent(out) :: rows !! How many rows there are, with the objective
    integer(int32), intent(out) :: entries !! How many literals they have
    type(tree), pointer :: search

    search => search_at(handle)
    truth = search%system%truth(1:)
    number = search%branch%node%number
    parent = search%branch%node%record%parent
    room = search%system%rows%capacity(0)
    edition = search%cuts%edition
    rows = size(search%system%slack)
    entries = size(search%system%row)
  end subroutine fetch_node

  !> The present rows, the objective first, and where the ascent has got to.
  subroutine fetch_rows(handle, variables, rows, entries, start, literal, weight, capacity, label, &
                        multiplier, point)
    use lagrangian_handle, only: tree, search_at
    use lagrangian_rows, only: is_mirror
    integer(int64), intent(in) :: handle
    integer(int32), intent(in) :: variables, rows, entries !! As for `fetch_node`
    integer(int32), intent(out) :: start(rows + 1) !! Where each row begins, from 0
    integer(int32), intent(out) :: literal(entries) !! j for x(j) and -j for 1 - x(j), from 1
    real(real64), intent(out) :: weight(entries)
    real(real64), intent(out) :: capacity(rows)
    integer(int32), intent(out) :: label(rows) !! Outlasts rewriting; 0 for a row's second side
    real(real64), intent(out) :: multiplier(rows)
    real(real64), intent(out) :: point(variables) !! A fractional point
    type(tree), pointer :: search
    integer :: i

    search => search_at(handle)
    start = search%system%rows%start(:rows) - 1
    literal = search%system%rows%literal(:entries)
    weight = real(search%system%rows%weight(:entries), real64)
    capacity = real(search%system%rows%capacity(:rows - 1), real64)
    label(1) = 0
    do i = 1, rows - 1
      label(i + 1) = search%cuts%label(i)
      if (label(i) /= 0 .and. is_mirror(search%system%rows, i)) label(i + 1) = 0
    end do
    multiplier(1) = 1
    multiplier(2:) = search%branch%start%multiplier
    point = search%branch%start%point
  end subroutine fetch_rows

  !> Answer a search that wants the relaxation.
  subroutine give_relaxation(handle, rows, multiplier, variables, point, work)
    use lagrangian_handle, only: search_at
    use lagrangian_steering, only: take_relaxation
    use lagrangian_tree, only: tree, secure_round, wants_relaxation
    integer(int64), intent(in) :: handle
    integer(int32), intent(in) :: rows, variables !! The lengths of the two arrays
    real(real64), intent(in) :: multiplier(rows) !! One for each constraint; none on failure
    real(real64), intent(in) :: point(variables) !! The optimum; empty if there is none
    integer(int64), intent(in) :: work !! The work that the simplex did
    type(tree), pointer :: search

    search => search_at(handle)
    call secure_round(search)
    if (search%state == wants_relaxation) call take_relaxation(search, multiplier, point, work)
  end subroutine give_relaxation

  !> The variables on which the search wants strong branching.
  subroutine fetch_candidates(handle, most, candidates)
    use lagrangian_handle, only: tree, search_at
    integer(int64), intent(in) :: handle
    integer(int32), intent(in) :: most !! The most to give
    integer(int32), intent(out) :: candidates(most) !! From 1, the likeliest first; then zeros
    type(tree), pointer :: search
    integer :: count

    search => search_at(handle)
    count = min(most, size(search%candidates))
    candidates = 0
    candidates(:count) = search%candidates(:count)
  end subroutine fetch_candidates

  !> Answer a search that wants the trials of strong branching.
  subroutine give_trials(handle, count, rise, work)
    use lagrangian_handle, only: search_at
    use lagrangian_steering, only: take_trials
    use lagrangian_tree, only: tree, secure_round, wants_trials
    integer(int64), intent(in) :: handle
    integer(int32), intent(in) :: count !! Candidates that were tried
    real(real64), intent(in) :: rise(2, count) !! The bound's rise with each at 0 and at 1
    integer(int64), intent(in) :: work !! The work that the simplex did
    type(tree), pointer :: search

    search => search_at(handle)
    call secure_round(search)
    if (search%state == wants_trials) call take_trials(search, rise, work)
  end subroutine give_trials

  !> Suggest a solution, which is kept if it passes the exact check and is better than the last.
  subroutine give_point(handle, variables, point)
    use lagrangian_handle, only: search_at
    use lagrangian_steering, only: take_suggestion
    use lagrangian_tree, only: tree, secure_round, out_of_memory
    integer(int64), intent(in) :: handle
    integer(int32), intent(in) :: variables
    real(real64), intent(in) :: point(variables) !! Any numbers
    type(tree), pointer :: search

    search => search_at(handle)
    call secure_round(search)
    if (search%state /= out_of_memory) call take_suggestion(search, point)
  end subroutine give_point

end module lagrangian_binding

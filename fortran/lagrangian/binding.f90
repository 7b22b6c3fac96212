!> The flat-array binding of the Lagrangian search: all that f2py sees of it.
!>
!> A search lives behind a handle from `create` to `destroy`. Its costs are counted from the least
!> that the objective can be, in units of the objective's common divisor.
module lagrangian_binding
  use, intrinsic :: iso_fortran_env, only: int8, int32, int64, real64
  implicit none (type, external)
  private
  public :: create, destroy, resume, fetch_points, fetch_trace, set_cutoff
  public :: relaxation_size, fetch_rows, fetch_truth, give_relaxation

contains

  !> Set up a search.
  subroutine create(length, packed, cutoff, node_limit, recorded, budget_scale, handle)
    use lagrangian_handle, only: new_search
    integer(int32), intent(in) :: length !! Of the packed problem
    integer(int64), intent(in) :: packed(length) !! The problem, as `unpack_program` reads it
    integer(int64), intent(in) :: cutoff !! Collect all solutions up to this cost; -1 for an optimum
    integer(int64), intent(in) :: node_limit !! The most nodes to examine
    integer(int32), intent(in) :: recorded !! The most nodes to record
    real(real64), intent(in) :: budget_scale !! Scales the budgets; normally 1
    integer(int64), intent(out) :: handle !! The search; 0 if its sums could overflow
    !f2py threadsafe

    handle = new_search(packed, cutoff, node_limit, recorded, budget_scale)
  end subroutine create

  !> Free a search.
  subroutine destroy(handle)
    use lagrangian_handle, only: tree, search_at
    integer(int64), intent(in) :: handle !! The search
    type(tree), pointer :: search

    search => search_at(handle)
    deallocate (search)
  end subroutine destroy

  !> Go on for about this much work, and report. With no work, only report.
  subroutine resume(handle, work, state, nodes, abandoned, bound, best, held)
    use lagrangian_handle, only: tree, search_at
    use lagrangian_search, only: advance, least_cost
    integer(int64), intent(in) :: handle !! The search
    integer(int64), intent(in) :: work !! In entries visited
    integer(int32), intent(out) :: state !! Running, finished, out of nodes or wants the relaxation
    integer(int64), intent(out) :: nodes !! In the tree
    integer(int64), intent(out) :: abandoned !! Nodes of dives that were given up
    integer(int64), intent(out) :: bound !! No solution yet to be found costs less
    integer(int64), intent(out) :: best !! The cost of the latest solution; -1 if there is none
    integer(int32), intent(out) :: held !! Solutions that wait to be fetched
    !f2py threadsafe
    type(tree), pointer :: search

    search => search_at(handle)
    if (work > 0) then
      if (search%history%collecting) search%history%held = 0
      call advance(search, work)
    end if
    state = search%state
    nodes = search%history%nodes
    abandoned = search%history%abandoned
    bound = least_cost(search)
    best = search%history%best
    held = search%history%held
  end subroutine resume

  !> The best solution or, when collecting, the solutions of the last `resume`.
  subroutine fetch_points(handle, variables, held, points)
    use lagrangian_handle, only: tree, search_at
    integer(int64), intent(in) :: handle !! The search
    integer(int32), intent(in) :: variables !! The length of a solution
    integer(int32), intent(in) :: held !! As `resume` reported
    integer(int8), intent(out) :: points(variables, held) !! One in each column
    type(tree), pointer :: search

    search => search_at(handle)
    points = search%history%points(:, :held)
  end subroutine fetch_points

  !> The first nodes.
  subroutine fetch_trace(handle, nodes, trace)
    use lagrangian_handle, only: tree, search_at
    use lagrangian_history, only: note
    use lagrangian_search, only: finished
    integer(int64), intent(in) :: handle !! The search
    integer(int32), intent(in) :: nodes !! No more than were examined and recorded
    integer(int64), intent(out) :: trace(nodes, 5) !! Parent, literal, fate, bound and cost
    type(tree), pointer :: search

    search => search_at(handle)
    if (search%state /= finished .and. search%branch%node%number >= 0) then
      call note(search%history, search%branch%node%number, search%branch%node%record)
    end if
    trace(:, 1) = search%history%trace(:nodes - 1)%parent
    trace(:, 2) = search%history%trace(:nodes - 1)%literal
    trace(:, 3) = search%history%trace(:nodes - 1)%fate
    trace(:, 4) = search%history%trace(:nodes - 1)%bound
    trace(:, 5) = search%history%trace(:nodes - 1)%cost
  end subroutine fetch_trace

  !> Give up the solutions that cost more than this.
  subroutine set_cutoff(handle, cutoff)
    use lagrangian_handle, only: search_at
    use lagrangian_search, only: tree, lower_cutoff
    integer(int64), intent(in) :: handle !! The search
    integer(int64), intent(in) :: cutoff !! At least -1
    type(tree), pointer :: search

    search => search_at(handle)
    call lower_cutoff(search, cutoff)
  end subroutine set_cutoff

  !> The size of the present rows.
  subroutine relaxation_size(handle, edition, rows, entries)
    use lagrangian_handle, only: tree, search_at
    integer(int64), intent(in) :: handle !! The search
    integer(int32), intent(out) :: edition !! Changes whenever the rows do
    integer(int32), intent(out) :: rows !! With the objective
    integer(int32), intent(out) :: entries !! Their literals
    type(tree), pointer :: search

    search => search_at(handle)
    edition = search%cuts%rounds
    rows = size(search%system%slack)
    entries = size(search%system%row)
  end subroutine relaxation_size

  !> The present rows, the objective first.
  subroutine fetch_rows(handle, rows, entries, start, literal, weight, capacity)
    use lagrangian_handle, only: tree, search_at
    integer(int64), intent(in) :: handle !! The search
    integer(int32), intent(in) :: rows, entries !! As `relaxation_size` reported
    integer(int32), intent(out) :: start(rows + 1) !! Where each row begins, from 0
    integer(int32), intent(out) :: literal(entries) !! j for x(j) and -j for 1 - x(j), from 1
    real(real64), intent(out) :: weight(entries) !! Of each literal
    real(real64), intent(out) :: capacity(rows) !! Of each row
    type(tree), pointer :: search

    search => search_at(handle)
    start = search%system%rows%start(:rows) - 1
    literal = search%system%rows%literal(:entries)
    weight = real(search%system%rows%weight(:entries), real64)
    capacity = real(search%system%rows%capacity(:rows - 1), real64)
  end subroutine fetch_rows

  !> The variables at the current node.
  subroutine fetch_truth(handle, variables, truth)
    use lagrangian_handle, only: tree, search_at
    integer(int64), intent(in) :: handle !! The search
    integer(int32), intent(in) :: variables !! How many there are
    integer(int8), intent(out) :: truth(variables) !! 1 if fixed at 1, -1 if at 0, and 0 if free
    type(tree), pointer :: search

    search => search_at(handle)
    truth = search%system%truth(1:)
  end subroutine fetch_truth

  !> Answer a search that wants the relaxation.
  subroutine give_relaxation(handle, rows, multiplier, variables, point, iterations)
    use lagrangian_handle, only: search_at
    use lagrangian_search, only: tree, take_relaxation
    integer(int64), intent(in) :: handle !! The search
    integer(int32), intent(in) :: rows, variables !! The lengths of the two arrays
    real(real64), intent(in) :: multiplier(rows) !! Of each constraint; empty if the simplex failed
    real(real64), intent(in) :: point(variables) !! The optimum; empty if there is none
    integer(int32), intent(in) :: iterations !! Of the simplex
    type(tree), pointer :: search

    search => search_at(handle)
    call take_relaxation(search, multiplier, point, iterations)
  end subroutine give_relaxation

end module lagrangian_binding

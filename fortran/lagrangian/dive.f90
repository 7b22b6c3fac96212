!> The dive: a search of a whole subtree, depth first, under one set of multipliers.
!>
!> Variables are taken in order of falling reduced cost, each at its cheaper value first. A node
!> costs a few additions, but the multipliers go stale on the way down, so a dive has a budget.
module lagrangian_dive
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_evaluation, only: evaluation
  use lagrangian_history, only: search_history, node_record, accept, note, is_full, whole_bound, &
                               exact_fate, abandon_after, branched, infeasible, pruned, solution, &
                               none
  use lagrangian_rows, only: objective
  use lagrangian_sorting, only: falling_order
  use lagrangian_subproblem, only: subproblem, outer_literal
  use lagrangian_system, only: row_system, free, fix, undo, propagate
  implicit none (type, external)
  private
  public :: dive

  type :: dive_node
    integer(int64) :: parent !! Its parent's number; none at the top of the dive
    integer :: literal !! The decision that leads to it
    integer :: kept !! The length of the trail at its parent
    integer :: next !! The variables before this place in the order are fixed
    real(real64) :: bound !! The dive's bound plus the reduced costs of the fixed literals
  end type dive_node

  integer, parameter :: work_of_a_node = 20 !! Its bookkeeping, besides the propagation
  !> The weight of the fractional point in the order of the variables. It is small, so that it only
  !> decides between reduced costs that are nearly equal.
  real(real64), parameter :: point_weight = 0.05_real64

contains

  !> Search below the newest node of the history. A dive that runs out of budget is abandoned: its
  !> solutions are kept, and its nodes are taken out of the tree.
  pure subroutine dive(part, prices, point, budget, history, fate, finished)
    type(subproblem), intent(inout) :: part !! The node; some variables stay fixed afterwards
    type(evaluation), intent(in) :: prices !! Its bound and reduced costs
    real(real64), intent(in) :: point(:) !! A fractional point that goes with it
    integer(int64), intent(in) :: budget !! The work that the dive may do
    type(search_history), intent(inout) :: history !! Receives solutions and nodes
    integer, intent(out) :: fate !! The fate of the node itself, if the dive finished
    logical, intent(out) :: finished !! Whether the whole subtree was searched
    type(dive_node), allocatable :: waiting(:)
    type(dive_node) :: node
    integer, allocatable :: order(:)
    integer(int64) :: nodes_before, deadline
    integer :: depth, outcome
    logical :: may_overrun
    logical :: doubtful !! Whether a long row has just closed a node, and may close the next early

    allocate (order, source=preferred_literals(prices, point))
    allocate (waiting(size(order)))
    nodes_before = history%nodes
    deadline = part%system%work + budget
    depth = 0
    doubtful = .false.
    node = dive_node(none, 0, 0, 1, prices%bound)
    do
      call examine(part%system, prices%penalty, order, node, outcome)
      if (outcome == solution .or. (doubtful .and. outcome == branched)) then
        part%point(part%variable) = part%system%truth(1:)
        if (history%long%exist) outcome = exact_fate(history, part%point, outcome)
        doubtful = outcome == pruned .or. outcome == infeasible
      end if
      if (outcome == solution) call keep_solution(part, history)
      if (node%parent == none) then
        fate = outcome
      else if (history%nodes <= size(history%trace)) then
        call note_node(part, node, outcome, history)
      end if
      finished = outcome /= branched .and. depth == 0
      if (finished) exit
      may_overrun = history%seeking .and. history%found == 0
      if (history%nodes >= history%node_limit .and. .not. may_overrun) exit
      if (part%system%work > deadline .or. is_full(history)) exit
      if (outcome == branched) then
        node = dive_node(history%nodes - 1, order(node%next), part%system%fixed, node%next, &
                         node%bound)
        depth = depth + 1
        waiting(depth) = node
        waiting(depth)%literal = -node%literal
      else
        node = waiting(depth)
        depth = depth - 1
        call undo(part%system, node%kept)
      end if
      call fix(part%system, node%literal)
      history%nodes = history%nodes + 1
    end do
    finished = finished .and. history%nodes <= max(history%node_limit, nodes_before)
    if (.not. finished) call abandon_after(history, nodes_before)
  end subroutine dive

  !> The cheaper literal of each variable, by falling reduced cost. The point settles near ties.
  pure function preferred_literals(prices, point) result(order)
    type(evaluation), intent(in) :: prices
    real(real64), intent(in) :: point(:) !! A fractional point that goes with it
    integer, allocatable :: order(:)
    real(real64), allocatable :: leaning(:)
    integer :: j

    allocate (leaning(size(point)))
    do j = 1, size(point)
      leaning(j) = prices%penalty(-j) - prices%penalty(j) &
                   + point_weight*(prices%price(j) + prices%price(-j))*(point(j) - 0.5_real64)
    end do
    order = falling_order(abs(leaning))
    order = merge(order, -order, leaning(order) > 0)
  end function preferred_literals

  !> Propagate, update the bound, and fix each variable whose other value the bound rules out: the
  !> "arbitrages supplémentaires" of Tergny (1971, II).
  pure subroutine examine(system, penalty, order, node, fate)
    type(row_system), intent(inout) :: system !! Holds the node's decision, not yet propagated
    real(real64), intent(in) :: penalty(-system%variables:system%variables) !! Reduced costs
    integer, intent(in) :: order(system%variables) !! The preferred literals
    type(dive_node), intent(inout) :: node !! Its bound rises, and next moves to a free variable
    integer, intent(out) :: fate
    real(real64) :: cutoff
    integer :: t, counted, literal
    logical :: feasible

    system%work = system%work + work_of_a_node
    cutoff = real(system%rows%capacity(objective), real64)
    counted = node%kept
    do
      call propagate(system, feasible)
      fate = merge(pruned, infeasible, system%slack(objective) < 0)
      if (.not. feasible) return
      do t = counted + 1, system%fixed
        node%bound = node%bound + penalty(system%trail(t))
      end do
      counted = system%fixed
      fate = pruned
      if (node%bound > cutoff) return
      fate = solution
      if (system%fixed == system%variables) return
      do t = node%next, system%variables
        literal = order(t)
        if (system%truth(literal) /= free) cycle
        if (node%bound + penalty(-literal) <= cutoff) exit
        call fix(system, literal)
      end do
      system%work = system%work + t - node%next
      node%next = t
      fate = branched
      if (system%fixed == counted) return
    end do
  end subroutine examine

  !> Accept the solution at a leaf, and lower the part's objective row to the new cutoff.
  pure subroutine keep_solution(part, history)
    type(subproblem), intent(inout) :: part !! Every variable is fixed
    type(search_history), intent(inout) :: history
    integer(int64) :: gain

    associate (slack => part%system%slack(objective), room => part%system%rows%capacity(objective))
      gain = history%cutoff
      call accept(history, part%point, history%cutoff - slack)
      gain = gain - history%cutoff
      slack = slack - gain
      room = room - gain
    end associate
  end subroutine keep_solution

  !> Record the newest node, with its bound and literal in the terms of the whole problem.
  pure subroutine note_node(part, node, fate, history)
    type(subproblem), intent(in) :: part
    type(dive_node), intent(in) :: node
    integer, intent(in) :: fate
    type(search_history), intent(inout) :: history
    integer(int64) :: room, bound, found

    room = part%system%rows%capacity(objective)
    bound = history%cutoff - room &
            + max(whole_bound(node%bound), room - part%system%slack(objective))
    found = merge(history%found - 1, none, fate == solution)
    call note(history, history%nodes - 1, &
              node_record(node%parent, outer_literal(part, node%literal), fate, bound, found))
  end subroutine note_node

end module lagrangian_dive

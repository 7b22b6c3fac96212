!> The moves of a search from one node to the next.
!>
!> It goes depth first. When that has led it far from the least bound, it sets the waiting nodes
!> aside and jumps to the best of them. On the way it passes the root, where a better solution may
!> fix more variables: then the rows shrink, or the search restarts if it is not far on.
module lagrangian_moves
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_cutting, only: shrink_rows, fixed_share
  use lagrangian_dominance, only: find_dominated
  use lagrangian_evaluation, only: evaluation
  use lagrangian_history, only: note, abandon_after, whole_bound
  use lagrangian_memory, only: secure
  use lagrangian_pacing, only: is_jump_due, note_jump, note_dead_end, is_plunge_over, limit_plunge
  use lagrangian_path, only: split, go_back
  use lagrangian_pool, only: has_room, set_aside, take_best, empty_pool
  use lagrangian_rows, only: objective
  use lagrangian_subproblem, only: subproblem, outer_literal
  use lagrangian_system, only: free, holds, fix, undo, propagate, check_row
  use lagrangian_tree, only: tree, open_bound, least_waiting, round_bytes, finished
  implicit none (type, external)
  private
  public :: branch_on, finish_node, restart, keep_root_prices, drop_dominated, share_for_new_cuts

  !> Once this share of the root's variables is fixed, shorter rows repay the cost of rewriting.
  real(real64), parameter :: share_for_shrinking = 0.15_real64
  !> Once this share is fixed, the problem has changed enough for new cuts to raise the bound.
  real(real64), parameter :: share_for_new_cuts = 0.25_real64
  !> New cuts need a restart, which is not worth losing more than this share of a finished tree.
  real(real64), parameter :: most_wasted = 0.3_real64
  integer, parameter :: deepest_counted = 60 !! A deeper node is too small a share to be told apart

contains

  !> Give the current node its two children, and go on.
  pure subroutine branch_on(search, literal)
    type(tree), intent(inout) :: search !! Propagated
    integer, intent(in) :: literal !! The first child's decision

    if (search%branch%node%number == 0) call leave_root(search)
    call note(search%history, search%branch%node%number, search%branch%node%record)
    call split(search%branch, literal, search%system%fixed)
    call move_on(search, .true.)
  end subroutine branch_on

  !> Finish with the current node, and go on.
  pure subroutine finish_node(search, fate)
    type(tree), intent(inout) :: search
    integer, intent(in) :: fate

    search%branch%node%record%fate = fate
    call note(search%history, search%branch%node%number, search%branch%node%record)
    search%root%closed = search%root%closed &
                         + 0.5_real64**min(search%branch%node%level, deepest_counted)
    call note_dead_end(search%pace)
    if (search%branch%depth == 0 .and. search%aside%count == 0) then
      search%state = finished
    else
      call move_on(search, .false.)
    end if
  end subroutine finish_node

  !> Save the root, to which jumps and restarts return.
  pure subroutine leave_root(search)
    type(tree), intent(inout) :: search !! A search that is about to branch on its root

    associate (branch => search%branch, root => search%root, system => search%system)
      if (fixed_share(search%cuts, system) > share_for_shrinking) then
        call shrink_rows(search%cuts, system, branch%start%multiplier)
      end if
      root%node = branch%node
      root%start = branch%start
      root%fixed = system%fixed
      root%cutoff = search%history%cutoff
      call limit_plunge(search%pace, system%work)
      call note_jump(search%pace, system%work)
    end associate
  end subroutine leave_root

  !> End a plunge, or jump to the best waiting node, or go to the newest.
  pure subroutine move_on(search, to_child)
    type(tree), intent(inout) :: search !! A search in which some node waits
    logical, intent(in) :: to_child !! Whether the newest is a child of the current node
    logical :: jumping

    associate (branch => search%branch, pace => search%pace)
      if (is_plunge_over(pace, search%system%work, &
                         search%history%cutoff < search%root%cutoff .and. .not. to_child)) then
        pace%plunging = .false.
        call restart(search)
        return
      end if
      call decide_jump(search, jumping)
      if (jumping) then
        call jump(search)
      else
        call go_back(branch, .not. to_child)
        call undo(search%system, branch%node%kept)
        call fix(search%system, branch%node%record%literal)
      end if
    end associate
  end subroutine move_on

  !> Whether to jump. If the waiting nodes cannot be stored, the search stays depth first.
  pure subroutine decide_jump(search, jumping)
    type(tree), intent(inout) :: search !! A search in which some node waits
    logical, intent(out) :: jumping
    integer(int64) :: least, entries

    jumping = search%branch%depth == 0
    if (jumping .or. search%history%collecting) return
    least = least_waiting(search)
    associate (waiting => search%branch%waiting(:search%branch%depth), &
               cutoff => search%history%cutoff)
      if (.not. is_jump_due(search%pace, search%system%work, &
                            waiting(size(waiting))%record%bound - least, cutoff - least, &
                            cutoff < search%root%cutoff)) return
      entries = sum(int(waiting%kept - search%root%fixed + 1, int64))
      call note_jump(search%pace, search%system%work)
      if (.not. has_room(search%aside, size(waiting), entries)) return
    end associate
    search%memory%secured = 0
    ! A stored literal takes 4 bytes, and as many again while it is copied.
    call secure(search%memory, 8*entries + round_bytes(search), jumping)
  end subroutine decide_jump

  !> Set the branch's waiting nodes aside, return to the root, and go to the best open node.
  pure subroutine jump(search)
    type(tree), intent(inout) :: search !! A search in which some node waits
    logical :: alive
    integer :: k

    associate (branch => search%branch, system => search%system, root => search%root)
      do k = 1, branch%depth
        call set_aside(search%aside, branch%waiting(k), &
                       system%trail(root%fixed + 1:branch%waiting(k)%kept))
      end do
      search%tally%jumps = search%tally%jumps + min(branch%depth, 1)
      search%pace%dead_ends = 0
      branch%depth = 0
      call undo(system, root%fixed)
      call review_root(search, alive)
      if (alive .and. fixed_share(search%cuts, system) > share_for_new_cuts &
          .and. root%closed < most_wasted) then
        call restart(search)
        return
      end if
      if (alive .and. fixed_share(search%cuts, system) > share_for_shrinking) then
        call shrink_rows(search%cuts, system, root%start%multiplier)
      end if
    end associate
    call go_to_best(search, alive)
  end subroutine jump

  !> Fix what the root's reduced costs rule out under the present cutoff.
  pure subroutine review_root(search, alive)
    type(tree), intent(inout) :: search !! A search whose trail is the root's
    logical, intent(out) :: alive !! False if no solution that is wanted can be left
    integer :: l

    associate (system => search%system, root => search%root, cutoff => search%history%cutoff)
      if (cutoff < root%cutoff) then
        root%cutoff = cutoff
        do l = -system%variables, system%variables
          if (l == 0 .or. system%truth(l) /= free) cycle
          if (root%bound_with(l) > cutoff) call fix(system, -l)
        end do
        call check_row(system, objective)
      end if
      call propagate(system, alive)
      alive = all(system%slack >= 0)
      root%fixed = system%fixed
    end associate
  end subroutine review_root

  !> Make the open node of least bound current. If it contradicts what the root has fixed since it
  !> was stored, it holds no solution within the cutoff, and gets a bound that prunes it.
  pure subroutine go_to_best(search, alive)
    type(tree), intent(inout) :: search !! A search whose trail is the root's
    logical, intent(in) :: alive !! False if the root holds no such solution either
    integer, allocatable :: trail(:)
    integer :: k

    associate (node => search%branch%node, system => search%system, cutoff => search%history%cutoff)
      search%branch%start = search%root%start
      call take_best(search%aside, cutoff, node, trail)
      if (.not. alive .or. any(system%truth(-trail) == holds)) then
        node%record%bound = max(node%record%bound, cutoff + 1)
      end if
      do k = 1, size(trail)
        if (system%truth(trail(k)) == free) call fix(system, trail(k))
      end do
    end associate
  end subroutine go_to_best

  !> Give up the tree, and examine the root again. The solutions and the bound are kept.
  pure subroutine restart(search)
    type(tree), intent(inout) :: search !! A search that has branched on its root

    associate (root => search%root, branch => search%branch, history => search%history)
      root%node%record%bound = max(root%node%record%bound, &
                                   min(open_bound(search), history%cutoff + 1))
      if (.not. history%collecting) root%node%record%solution = history%found - 1
      root%closed = 0
      branch%node = root%node
      branch%start = root%start
      branch%depth = 0
      call empty_pool(search%aside)
      call abandon_after(history, 1_int64)
      call undo(search%system, root%fixed)
      search%tally%restarts = search%tally%restarts + 1
    end associate
  end subroutine restart

  !> Save the root's reduced costs, with which a better incumbent will fix more variables.
  pure subroutine keep_root_prices(search, part, prices, paid)
    type(tree), intent(inout) :: search !! A search at its root
    type(subproblem), intent(in) :: part !! The subproblem of the root's last round
    type(evaluation), intent(in) :: prices !! Its bound and reduced costs
    integer(int64), intent(in) :: paid !! The cost of the variables that are not in it
    integer :: l

    associate (root => search%root, n => search%system%variables)
      if (.not. allocated(root%bound_with)) allocate (root%bound_with(-n:n), source=0_int64)
      do l = -size(part%variable), size(part%variable)
        if (l == 0) cycle
        associate (bound => root%bound_with(outer_literal(part, l)))
          bound = max(bound, paid + whole_bound(prices%bound + prices%penalty(l)))
        end associate
      end do
    end associate
  end subroutine keep_root_prices

  !> Fix dominated variables at 0. That may lose ties, so it is not done when collecting, and
  !> rounded rows cannot show that one column is as good as another.
  pure subroutine drop_dominated(search)
    type(tree), intent(inout) :: search !! A search at its root
    logical, allocatable :: dominated(:)
    integer :: j

    if (search%history%collecting .or. search%history%long%exist) return
    call find_dominated(search%system, dominated)
    do j = 1, size(dominated)
      if (dominated(j)) call fix(search%system, -j)
    end do
    search%tally%dominated_columns = search%tally%dominated_columns + count(dominated)
  end subroutine drop_dominated

end module lagrangian_moves

!> Waiting nodes that were set aside, so that the search can go on from the one of least bound.
module lagrangian_pool
  use, intrinsic :: iso_fortran_env, only: int64
  use lagrangian_path, only: path_node
  implicit none (type, external)
  private
  public :: pool, has_room, set_aside, take_best, empty_pool

  integer, parameter :: most_nodes = 8192 !! Few enough to scan them all for the best at each jump

  type :: literals
    integer, allocatable :: of(:)
  end type literals

  type :: pool
    integer :: count = 0
    type(path_node), allocatable :: node(:)
    type(literals), allocatable :: trail(:) !! What was fixed between the root and each node
    integer :: best = 0 !! The place of the node of least bound
    integer(int64) :: held = 0 !! Literals in all the trails
    integer(int64) :: most_held = 0 !! What the memory limit allows
  end type pool

contains

  pure logical function has_room(aside, nodes, entries)
    type(pool), intent(in) :: aside
    integer, intent(in) :: nodes !! How many would join it
    integer(int64), intent(in) :: entries !! The literals of their trails

    has_room = aside%count + nodes <= most_nodes .and. aside%held + entries < aside%most_held
  end function has_room

  pure subroutine set_aside(aside, node, trail)
    type(pool), intent(inout) :: aside !! A pool that has room
    type(path_node), intent(in) :: node !! A waiting node
    integer, intent(in) :: trail(:) !! What was fixed between the root and its decision

    if (.not. allocated(aside%node)) allocate (aside%node(most_nodes), aside%trail(most_nodes))
    aside%count = aside%count + 1
    aside%node(aside%count) = node
    aside%trail(aside%count)%of = [trail, node%record%literal]
    aside%held = aside%held + size(trail) + 1
    call update_best(aside, aside%count)
  end subroutine set_aside

  !> Remove the node of least bound, and find the next.
  pure subroutine take_best(aside, cutoff, node, trail)
    type(pool), intent(inout) :: aside !! A pool that is not empty
    integer(int64), intent(in) :: cutoff !! Once the least bound is beyond it, any order will do
    type(path_node), intent(out) :: node !! The one of least bound
    integer, allocatable, intent(out) :: trail(:) !! Its literals, with its decision
    integer :: k

    node = aside%node(aside%best)
    call move_alloc(aside%trail(aside%best)%of, trail)
    aside%held = aside%held - size(trail)
    if (aside%best < aside%count) then
      aside%node(aside%best) = aside%node(aside%count)
      call move_alloc(aside%trail(aside%count)%of, aside%trail(aside%best)%of)
    end if
    aside%count = aside%count - 1
    aside%best = aside%count
    if (node%record%bound > cutoff) return
    do k = aside%count - 1, 1, -1
      call update_best(aside, k)
    end do
  end subroutine take_best

  pure subroutine empty_pool(aside)
    type(pool), intent(inout) :: aside

    aside = pool(most_held=aside%most_held)
  end subroutine empty_pool

  !> Make a node the best if its bound is lower. Equal bounds are compared before their rounding.
  pure subroutine update_best(aside, k)
    type(pool), intent(inout) :: aside
    integer, intent(in) :: k !! The place of a node

    if (aside%best == 0) aside%best = k
    associate (new => aside%node(k), old => aside%node(aside%best))
      if (new%record%bound > old%record%bound) return
      if (new%record%bound < old%record%bound .or. new%estimate < old%estimate) aside%best = k
    end associate
  end subroutine update_best

end module lagrangian_pool

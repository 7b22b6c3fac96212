!> The order of a P.S.E.S. (Roy 1969, 3): always go on from the newest node that waits.
!>
!> Only the second children along the present branch are kept, so memory does not grow with the
!> number of nodes examined.
module lagrangian_path
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_history, only: node_record, none
  implicit none (type, external)
  private
  public :: path, begin_path, go_down, go_back, least_bound

  integer, parameter :: remembered = 32 !! Depths at which a waiting node keeps its parent's start

  type :: path_node
    type(node_record) :: record
    integer :: kept = 0 !! The length of the trail at its parent
    real(real64) :: estimate = 0 !! Its bound before rounding; at first its parent's
    real(real64) :: distance = 0 !! From its parent's point to its decision
    integer(int64) :: number = none !! Until it is examined
    integer :: rounds = 0 !! Of its examination so far
  end type path_node

  !> Where the next ascent starts. A poor start costs time and nothing else.
  type :: warm_start
    real(real64), allocatable :: multiplier(:), point(:)
  end type warm_start

  type :: path
    type(path_node) :: node !! The one under examination
    type(warm_start) :: start
    integer :: depth = 0 !! How many nodes wait
    type(path_node), allocatable :: waiting(:)
    type(warm_start) :: waiting_start(0:remembered - 1)
  end type path

contains

  pure subroutine begin_path(branch, variables, constraints)
    type(path), intent(out) :: branch !! At the root
    integer, intent(in) :: variables, constraints !! How many there are

    allocate (branch%waiting(variables))
    allocate (branch%start%multiplier(constraints), source=0.0_real64)
    allocate (branch%start%point(variables), source=0.5_real64)
  end subroutine begin_path

  !> Separate the node: one child becomes current and the other waits.
  pure subroutine go_down(branch, literal, kept)
    type(path), intent(inout) :: branch !! The path
    integer, intent(in) :: literal !! The first child's decision
    integer, intent(in) :: kept !! The length of the trail
    type(path_node) :: child

    associate (node => branch%node, x => branch%start%point(abs(literal)))
      child = path_node(node_record(node%number, -literal, bound=node%record%bound), kept, &
                        node%estimate, merge(x, 1 - x, literal > 0))
    end associate
    branch%depth = branch%depth + 1
    branch%waiting(branch%depth) = child
    branch%waiting_start(mod(branch%depth, remembered)) = branch%start
    child%record%literal = literal
    child%distance = 1 - child%distance
    branch%node = child
  end subroutine go_down

  !> Make the newest waiting node current.
  pure subroutine go_back(branch)
    type(path), intent(inout) :: branch !! A path on which a node waits

    branch%node = branch%waiting(branch%depth)
    branch%start = branch%waiting_start(mod(branch%depth, remembered))
    branch%depth = branch%depth - 1
  end subroutine go_back

  !> The least bound of the current node and of those that wait.
  pure integer(int64) function least_bound(branch)
    type(path), intent(in) :: branch !! The path

    least_bound = min(branch%node%record%bound, minval(branch%waiting(:branch%depth)%record%bound))
  end function least_bound

end module lagrangian_path

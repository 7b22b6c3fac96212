!> The depth-first order, Roy's P.S.E.S. (1969, 3): always go on from the newest node that waits.
!>
!> Only the children along the present branch are kept, so memory does not grow with the number of
!> nodes examined.
module lagrangian_path
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_assertion, only: debugging, assert
  use lagrangian_history, only: node_record, none
  implicit none (type, external)
  private
  public :: path, path_node, warm_start, begin_path, split, go_back, least_bound

  !> The newest waiting nodes keep their parent's warm start. Older ones are rarely returned to, and
  !> share these places, which bounds the memory.
  integer, parameter :: remembered = 32

  type :: path_node
    type(node_record) :: record
    integer :: kept = 0 !! The length of the trail at its parent
    integer :: level = 0 !! Decisions between the root and it
    real(real64) :: estimate = 0 !! Its bound before rounding; at first its parent's
    real(real64) :: distance = 0 !! How far its decision moved the parent's point
    integer(int64) :: number = none !! Given when it is first examined
    integer :: evaluations = 0 !! How often its bound has been worked out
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
    integer, intent(in) :: variables, constraints

    allocate (branch%waiting(variables + 1))
    allocate (branch%start%multiplier(constraints), source=0.0_real64)
    allocate (branch%start%point(variables), source=0.5_real64)
  end subroutine begin_path

  !> Make the two children of the current node wait.
  pure subroutine split(branch, literal, kept)
    type(path), intent(inout) :: branch
    integer, intent(in) :: literal !! The decision of the newer child
    integer, intent(in) :: kept !! The length of the trail
    integer :: l

    branch%waiting_start(mod(branch%depth + 1, remembered)) = branch%start
    associate (node => branch%node, x => branch%start%point(abs(literal)))
      do l = -literal, literal, 2*literal
        branch%depth = branch%depth + 1
        branch%waiting(branch%depth) = &
          path_node(node_record(node%number, l, bound=node%record%bound), kept, node%level + 1, &
                    node%estimate, merge(1 - x, x, l > 0))
      end do
    end associate
  end subroutine split

  !> Make the newest waiting node current.
  pure subroutine go_back(branch, with_start)
    type(path), intent(inout) :: branch !! A path on which a node waits
    logical, intent(in) :: with_start !! False if the present start is still its parent's

    branch%node = branch%waiting(branch%depth)
    if (with_start) branch%start = branch%waiting_start(mod(branch%depth, remembered))
    branch%depth = branch%depth - 1
  end subroutine go_back

  !> The least bound of the nodes that wait. Bounds only rise along a branch.
  pure integer(int64) function least_bound(branch)
    type(path), intent(in) :: branch

    least_bound = huge(least_bound)
    if (branch%depth > 0) least_bound = branch%waiting(1)%record%bound
    if (debugging) call assert(all(branch%waiting(:branch%depth)%record%bound >= least_bound), &
                               "the oldest waiting node has the least bound")
  end function least_bound

end module lagrangian_path

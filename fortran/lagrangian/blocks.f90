!> The blocks of a problem: the sets of variables that constraints connect.
module lagrangian_blocks
  use, intrinsic :: iso_fortran_env, only: int64
  implicit none (type, external)
  private
  public :: number_blocks

contains

  !> By union and find. Each variable points at an earlier one of its block, or at itself.
  pure subroutine number_blocks(packed, block_of, blocks)
    integer(int64), intent(in) :: packed(:) !! The problem, as `unpack_program` reads it
    integer, intent(out) :: block_of(:) !! From 1, or 0 for a variable that is in no constraint
    integer, intent(out) :: blocks !! How many there are
    integer, allocatable :: parent(:)
    integer :: i, j, k, at, length, first, other

    allocate (parent(size(block_of)), source=0)
    at = size(block_of) + 3
    do i = 1, int(packed(2))
      length = int(packed(at))
      do k = 1, length
        call find_root(parent, int(packed(at + 2 + k)) + 1, other)
        if (k == 1) first = other
        parent(max(first, other)) = min(first, other)
        first = min(first, other)
      end do
      at = at + 3 + 2*length
    end do
    blocks = 0
    block_of = 0
    do j = 1, size(parent)
      if (parent(j) == j) then
        blocks = blocks + 1
        block_of(j) = blocks
      else if (parent(j) /= 0) then
        block_of(j) = block_of(parent(j))
      end if
    end do
  end subroutine number_blocks

  pure subroutine find_root(parent, variable, root)
    integer, intent(inout) :: parent(:) !! 0 for a variable that has not been met
    integer, intent(in) :: variable
    integer, intent(out) :: root

    if (parent(variable) == 0) parent(variable) = variable
    root = variable
    do while (parent(root) /= root)
      parent(root) = parent(parent(root))
      root = parent(root)
    end do
  end subroutine find_root

end module lagrangian_blocks

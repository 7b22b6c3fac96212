!> SEP's pendant rows, ordered by bound.
!>
!> The 1975 program scanned its whole table for each parent (cards 94-103). A heap gives the same
!> row in logarithmic time.
module pendant_heap
  use standard_form, only: whole
  implicit none (type, external)
  private
  public :: push, pop

  type, public :: heap_entry
    integer(whole) :: bound  !! VALZ
    integer :: rank          !! Among equal bounds the least rank comes first
  end type heap_entry

  type, public :: heap
    integer :: length = 0
    type(heap_entry), allocatable :: entries(:)
  end type heap

contains

  pure subroutine push(queue, new)
    type(heap), intent(inout) :: queue   !! With room for one more entry
    type(heap_entry), intent(in) :: new  !! The entry to add

    queue%length = queue%length + 1
    call sift_up(queue%entries, queue%length, new)
  end subroutine push

  pure subroutine pop(queue, first)
    type(heap), intent(inout) :: queue      !! Not empty
    type(heap_entry), intent(out) :: first  !! The least entry, now removed
    type(heap_entry) :: last
    integer :: hole, child

    first = queue%entries(1)
    last = queue%entries(queue%length)
    queue%length = queue%length - 1
    ! The last entry nearly always belongs at the bottom, so the hole goes there first.
    hole = 1
    do while (hole <= queue%length / 2)
      child = 2 * hole
      child = child + merge(1, 0, precedes(queue%entries(child + 1), queue%entries(child)))
      queue%entries(hole) = queue%entries(child)
      hole = child
    end do
    call sift_up(queue%entries, hole, last)
  end subroutine pop

  pure subroutine sift_up(entries, start, new)
    type(heap_entry), intent(inout), contiguous :: entries(:)  !! A heap but for one hole
    integer, intent(in) :: start                               !! The hole
    type(heap_entry), intent(in) :: new                        !! The entry to place
    integer :: hole

    hole = start
    do while (hole > 1)
      if (.not. precedes(new, entries(hole / 2))) exit
      entries(hole) = entries(hole / 2)
      hole = hole / 2
    end do
    entries(hole) = new
  end subroutine sift_up

  pure logical function precedes(one, other)
    type(heap_entry), intent(in) :: one, other  !! The entries to compare

    ! Bounds are whole numbers, so this orders by bound and then by rank without a branch.
    precedes = one%bound < other%bound + merge(1, 0, one%rank < other%rank)
  end function precedes

end module pendant_heap

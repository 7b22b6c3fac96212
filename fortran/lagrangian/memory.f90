!> Running out of memory, as an answer and not as the end of the program.
!>
!> Fortran cannot report the failure of an assignment that allocates, or of a temporary array. So
!> each step first borrows and returns more memory than all its arrays together can take.
module lagrangian_memory
  use, intrinsic :: iso_fortran_env, only: int8, int64
  implicit none (type, external)
  private
  public :: allowance, secure, bytes_for

  type :: allowance
    integer(int8), allocatable :: loan(:) !! Kept here, since a compiler may drop an unused local
    integer(int64) :: secured = 0 !! Bytes shown to be free since the caller last had control
  end type allowance

contains

  !> The most that one round can hold at once, with a margin. A round of cuts takes most: the
  !> part, its cliques, the cuts, and new rows of up to three times the entries with their index.
  pure integer(int64) function bytes_for(entries, variables, rows)
    integer, intent(in) :: entries, variables, rows !! The size of the problem

    bytes_for = 8000000 + 300_int64*entries + 800_int64*variables + 800_int64*rows
  end function bytes_for

  pure subroutine secure(memory, bytes, granted)
    type(allowance), intent(inout) :: memory !! What is known to be free
    integer(int64), intent(in) :: bytes !! What the next step may take
    logical, intent(out) :: granted !! Whether that much is free
    integer :: status

    granted = bytes <= memory%secured
    if (granted) return
    allocate (memory%loan(bytes), stat=status)
    granted = status == 0
    if (.not. granted) return
    deallocate (memory%loan)
    memory%secured = bytes
  end subroutine secure

end module lagrangian_memory

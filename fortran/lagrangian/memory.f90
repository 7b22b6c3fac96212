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

  !> The bytes that a round may take. The fixed part is for the tables of cliques and parity cuts,
  !> and a line is a row or a column. A round of cuts takes most: the subproblem, its cliques, the
  !> cuts, and new rows of up to three times the entries, with their index.
  integer(int64), parameter :: fixed_bytes = 8000000, bytes_per_entry = 300, bytes_per_line = 800

contains

  !> The most that one round can hold at once, with a margin.
  pure integer(int64) function bytes_for(entries, variables, rows)
    integer, intent(in) :: entries, variables, rows !! The size of the problem

    bytes_for = fixed_bytes + bytes_per_entry*entries + bytes_per_line*variables &
                + bytes_per_line*rows
  end function bytes_for

  !> Find out whether this much memory is free, by allocating it and giving it back.
  pure subroutine secure(memory, bytes, granted)
    type(allowance), intent(inout) :: memory !! What is known to be free
    integer(int64), intent(in) :: bytes !! What the next step may take
    logical, intent(out) :: granted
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

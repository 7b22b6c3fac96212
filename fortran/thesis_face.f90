!> The flat-array face of the two 1975 programs: all that f2py sees of them.
module thesis_face
  use, intrinsic :: iso_fortran_env, only: int64
  implicit none (type, external)
  private
  public :: largest_whole

contains

  !> The largest number that the programs can hold.
  subroutine largest_whole(largest)
    integer(int64), intent(out) :: largest
    !f2py threadsafe

    largest = huge(largest)
  end subroutine largest_whole

end module thesis_face

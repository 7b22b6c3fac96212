!> Duplicate and dominated columns, for a search that wants only one optimum.
!>
!> Of two variables that exclude each other, one is not needed if the other can take its place in
!> any solution: it costs no more, and loads no row more.
module lagrangian_dominance
  use, intrinsic :: iso_fortran_env, only: int64
  use lagrangian_rows, only: is_mirror, is_clique
  use lagrangian_sorting, only: falling_order
  use lagrangian_system, only: row_system, free
  implicit none (type, external)
  private
  public :: find_dominated

  !> The budget, in passes over the matrix. Without one, the pairs would take quadratic time.
  integer, parameter :: passes = 20
  integer, parameter :: work_per_pair = 8 !! Most comparisons end within a few entries
  integer(int64), parameter :: prime = 2147483647, radix = 48271 !! For a hash that fits in 31 bits

contains

  !> Find the variables that are not needed. Two are compared only if they have the same first
  !> clique, so that they exclude each other, and are in the same equations.
  pure subroutine find_dominated(system, dominated)
    type(row_system), intent(inout) :: system !! At the root; only its work changes
    logical, allocatable, intent(out) :: dominated(:) !! Whether each variable may be fixed at 0
    integer(int64), allocatable :: key(:)
    integer, allocatable :: clique(:), order(:)
    integer(int64) :: deadline
    integer :: a, b, j, k

    allocate (dominated(system%variables), source=.false.)
    call classify(system, clique, key)
    allocate (order, source=falling_order(key))
    deadline = system%work + passes*size(system%row, kind=int64)
    do a = 1, size(order)
      j = order(a)
      do b = a + 1, size(order)
        k = order(b)
        if (clique(j) == 0 .or. key(k) /= key(j) .or. dominated(j)) exit
        system%work = system%work + work_per_pair
        if (dominated(k) .or. clique(k) /= clique(j)) cycle
        dominated(k) = is_lighter(system, j, k) .and. is_lighter(system, -k, -j)
        if (.not. dominated(k)) then
          dominated(j) = is_lighter(system, k, j) .and. is_lighter(system, -j, -k)
        end if
      end do
      if (system%work > deadline) exit
    end do
  end subroutine find_dominated

  !> Give equal keys to the variables that are worth comparing.
  pure subroutine classify(system, clique, key)
    type(row_system), intent(in) :: system
    integer, allocatable, intent(out) :: clique(:) !! The first clique row of each variable, or 0
    integer(int64), allocatable, intent(out) :: key(:) !! A hash of that row and of its equations
    logical :: mirror
    integer :: i, k, l

    allocate (clique(system%variables), source=0)
    allocate (key(system%variables), source=0_int64)
    do i = 1, system%rows%last
      mirror = is_mirror(system%rows, i)
      do k = system%rows%start(i), system%rows%start(i + 1) - 1
        l = system%rows%literal(k)
        if (mirror) key(abs(l)) = mod(key(abs(l))*radix + i, prime)
        if (l < 0 .or. .not. is_clique(system%rows, i)) cycle
        if (clique(l) == 0 .and. system%truth(l) == free) clique(l) = i
      end do
    end do
    key(:) = key*prime + clique
  end subroutine classify

  !> Whether one literal weighs no more than another in any row, the objective included.
  pure logical function is_lighter(system, one, other)
    type(row_system), intent(in) :: system
    integer, intent(in) :: one, other !! Two literals
    integer :: k, e

    is_lighter = .false.
    e = system%first(other)
    do k = system%first(one), system%first(one + 1) - 1
      do while (e < system%first(other + 1))
        if (system%row(e) >= system%row(k)) exit
        e = e + 1
      end do
      if (e == system%first(other + 1)) return
      if (system%row(e) /= system%row(k) .or. system%load(e) < system%load(k)) return
    end do
    is_lighter = .true.
  end function is_lighter

end module lagrangian_dominance

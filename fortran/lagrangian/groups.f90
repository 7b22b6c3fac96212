!> A row with its literals sorted into groups, in each of which at most one literal can hold.
!> Knowing the groups makes the cuts of `mir_cuts.f90` stronger.
module lagrangian_groups
  use, intrinsic :: iso_fortran_env, only: int64
  use lagrangian_rows, only: objective, is_clique
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: grouped_row, cliques, find_cliques, group_row

  !> Sum of weight*literal <= capacity. A weight is negative where a literal had to be reversed.
  type :: grouped_row
    integer, allocatable :: literal(:)
    integer(int64), allocatable :: weight(:)
    integer, allocatable :: group(:) !! Each literal's group, named by a place in the row
    integer(int64) :: capacity
  end type grouped_row

  !> The constraints in which no two literals can hold together.
  type :: cliques
    integer, allocatable :: first(:) !! Variable j has the entries first(j) to first(j + 1) - 1
    integer, allocatable :: row(:), literal(:) !! The clique and the literal of such an entry
    integer, allocatable :: tally(:) !! Scratch space for each row, all 0 between two uses
  end type cliques

  integer, parameter :: work_per_entry = 4 !! An entry of a clique is visited about four times

contains

  pure subroutine find_cliques(system, found)
    type(row_system), intent(in) :: system !! Every variable is free
    type(cliques), intent(out) :: found !! Its cliques, by variable
    integer :: j, l, k, next

    allocate (found%tally(0:system%rows%last), source=0)
    allocate (found%first(system%variables + 1))
    allocate (found%row(size(system%row)), found%literal(size(system%row)))
    next = 1
    do j = 1, system%variables
      found%first(j) = next
      do l = -j, j, 2*j
        do k = system%first(l), system%first(l + 1) - 1
          if (system%row(k) == objective .or. .not. is_clique(system%rows, system%row(k))) cycle
          found%row(next) = system%row(k)
          found%literal(next) = l
          next = next + 1
        end do
      end do
    end do
    found%first(system%variables + 1) = next
  end subroutine find_cliques

  !> Group the literals of a row. Each variable joins the clique that it shares with
  !> the most others of the row.
  pure subroutine group_row(literal, weight, capacity, known, row, work)
    integer, intent(in) :: literal(:) !! A row's literals
    integer(int64), intent(in) :: weight(:)
    integer(int64), intent(in) :: capacity
    type(cliques), intent(inout) :: known !! Only its scratch space is used
    type(grouped_row), intent(out) :: row !! The same constraint
    integer(int64), intent(inout) :: work !! Increased by the work done here
    integer, allocatable :: home(:) !! The clique that each literal joins, or 0
    integer :: k, e

    allocate (home(size(literal)), source=0)
    allocate (row%group(size(literal)))
    row%literal = literal
    call count_members(known, literal, 1)
    do k = 1, size(literal)
      do e = known%first(abs(literal(k))), known%first(abs(literal(k)) + 1) - 1
        work = work + work_per_entry
        if (known%tally(known%row(e)) <= max(known%tally(home(k)), 1)) cycle
        home(k) = known%row(e)
        row%literal(k) = known%literal(e)
      end do
    end do
    call count_members(known, literal, -1)
    do k = 1, size(literal)
      if (home(k) == 0 .or. known%tally(home(k)) == 0) known%tally(home(k)) = k
      row%group(k) = known%tally(home(k))
    end do
    do k = 1, size(literal)
      known%tally(home(k)) = 0
    end do
    row%weight = merge(weight, -weight, row%literal == literal)
    row%capacity = capacity - sum(weight, mask=row%literal /= literal)
  end subroutine group_row

  !> Count the row's variables in each clique, or take that count back.
  pure subroutine count_members(known, literal, step)
    type(cliques), intent(inout) :: known
    integer, intent(in) :: literal(:) !! A row's literals
    integer, intent(in) :: step !! 1 to count, and -1 to take back
    integer :: k, e

    do k = 1, size(literal)
      do e = known%first(abs(literal(k))), known%first(abs(literal(k)) + 1) - 1
        known%tally(known%row(e)) = known%tally(known%row(e)) + step
      end do
    end do
  end subroutine count_members

end module lagrangian_groups

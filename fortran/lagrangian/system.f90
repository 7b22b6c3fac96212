!> Rows under a partial assignment, and propagation: a free literal that weighs more than the slack
!> of one of its rows must fail. Everything here is addition and comparison of whole numbers.
module lagrangian_system
  use, intrinsic :: iso_fortran_env, only: int8, int64
  use lagrangian_assertion, only: debugging, assert
  use lagrangian_rows, only: row_list, objective, reserve, move_rows, tighten_last
  implicit none (type, external)
  private
  public :: row_system, free, holds, set_up, fix, undo, propagate, check_row, remaining_rows

  integer(int8), parameter :: free = 0, holds = 1, fails = -1

  !> The work of charging a literal, for each row that it is in: one update, one test and later one
  !> undoing. The bookkeeping of the trail counts as a few rows more.
  integer, parameter :: work_per_row = 3, rows_of_overhead = 3

  type :: row_system
    integer :: variables = 0
    type(row_list) :: rows
    integer, allocatable :: first(:) !! Literal l has the entries first(l) to first(l + 1) - 1
    integer, allocatable :: row(:) !! The row of such an entry
    integer(int64), allocatable :: load(:) !! Its weight
    integer(int64), allocatable :: slack(:) !! Capacity less the weight of the charged literals
    integer(int64), allocatable :: heaviest(:) !! The largest weight in each row
    integer(int8), allocatable :: truth(:) !! For each literal: free, holds or fails
    integer, allocatable :: trail(:) !! The literals that hold, oldest first
    integer :: fixed = 0 !! The length of the trail
    integer :: charged = 0 !! How much of the trail the slacks account for
    integer(int64) :: work = 0 !! Entries visited: a clock that reads the same in every run
  end type row_system

contains

  !> Index the rows by literal, with every variable free.
  pure subroutine set_up(system, variables, rows)
    type(row_system), intent(out) :: system
    integer, intent(in) :: variables
    type(row_list), intent(inout) :: rows !! Moved into the system
    integer :: i

    system%variables = variables
    allocate (system%truth(-variables:variables), source=free)
    allocate (system%trail(variables), system%slack(0:rows%last), system%heaviest(0:rows%last))
    do i = 0, rows%last
      system%slack(i) = rows%capacity(i)
      system%heaviest(i) = 0
      if (rows%start(i) < rows%start(i + 1)) system%heaviest(i) = rows%weight(rows%start(i))
    end do
    call index_literals(system, rows)
    call move_rows(rows, system%rows)
  end subroutine set_up

  pure subroutine index_literals(system, rows)
    type(row_system), intent(inout) :: system !! Receives first, row and load
    type(row_list), intent(in) :: rows !! Its rows
    integer :: i, k, l, entries

    entries = rows%start(rows%last + 1) - 1
    allocate (system%first(-system%variables:system%variables + 1), source=0)
    allocate (system%row(entries), system%load(entries))
    associate (first => system%first)
      do k = 1, entries
        first(rows%literal(k)) = first(rows%literal(k)) + 1
      end do
      first(-system%variables) = first(-system%variables) + 1
      do l = 1 - system%variables, system%variables + 1
        first(l) = first(l) + first(l - 1)
      end do
      do i = rows%last, 0, -1
        do k = rows%start(i), rows%start(i + 1) - 1
          l = rows%literal(k)
          first(l) = first(l) - 1
          system%row(first(l)) = i
          system%load(first(l)) = rows%weight(k)
        end do
      end do
    end associate
  end subroutine index_literals

  !> Make a literal hold. The slacks follow at the next propagation.
  pure subroutine fix(system, literal)
    type(row_system), intent(inout) :: system
    integer, value :: literal !! A free literal

    if (debugging) call assert(system%truth(literal) == free, "only a free variable is fixed")
    system%truth(literal) = holds
    system%truth(-literal) = fails
    system%fixed = system%fixed + 1
    system%trail(system%fixed) = literal
  end subroutine fix

  !> Free all but the oldest literals of the trail.
  pure subroutine undo(system, kept)
    type(row_system), intent(inout) :: system
    integer, value :: kept !! The length of the trail afterwards
    integer :: t, k, literal

    do t = kept + 1, system%fixed
      literal = system%trail(t)
      system%truth(literal) = free
      system%truth(-literal) = free
      if (t > system%charged) cycle
      do k = system%first(literal), system%first(literal + 1) - 1
        system%slack(system%row(k)) = system%slack(system%row(k)) + system%load(k)
      end do
    end do
    system%fixed = kept
    system%charged = min(system%charged, kept)
  end subroutine undo

  !> Charge the new literals to their rows, and rule out each literal that no longer fits.
  pure subroutine propagate(system, feasible)
    type(row_system), intent(inout) :: system
    logical, intent(out) :: feasible !! False if a row is over its capacity
    integer(int64) :: least
    integer :: i, k, first, last

    least = system%slack(objective)
    do while (least >= 0 .and. system%charged < system%fixed)
      system%charged = system%charged + 1
      first = system%first(system%trail(system%charged))
      last = system%first(system%trail(system%charged) + 1) - 1
      system%work = system%work + work_per_row*(last - first + 1 + rows_of_overhead)
      do k = first, last
        i = system%row(k)
        system%slack(i) = system%slack(i) - system%load(k)
        least = min(least, system%slack(i))
      end do
      if (least < 0) exit
      do k = first, last
        i = system%row(k)
        if (system%slack(i) < system%heaviest(i)) call check_row(system, i)
      end do
    end do
    feasible = least >= 0
  end subroutine propagate

  !> Rule out the free literals of a row that weigh more than its slack.
  pure subroutine check_row(system, i)
    type(row_system), intent(inout) :: system
    integer, value :: i
    integer(int64) :: slack
    integer :: k

    slack = system%slack(i)
    do k = system%rows%start(i), system%rows%start(i + 1) - 1
      if (system%rows%weight(k) <= slack) exit
      if (system%truth(system%rows%literal(k)) == free) call fix(system, -system%rows%literal(k))
    end do
    system%work = system%work + k - system%rows%start(i)
  end subroutine check_row

  !> The objective and the constraints that can still be violated, over the free variables alone.
  pure subroutine remaining_rows(system, renamed, rows, origin, wanted)
    type(row_system), intent(in) :: system !! A propagated system
    integer, intent(in) :: renamed(-system%variables:system%variables) !! New literals; 0 if fixed
    type(row_list), intent(out) :: rows !! Tightened by `tighten_last`
    integer, allocatable, intent(out) :: origin(:) !! The old number of each constraint
    logical, intent(in), optional :: wanted(:) !! False for a constraint to leave out
    integer, allocatable :: kept(:)
    integer :: i, k, next

    associate (old => system%rows)
      call reserve(rows, old%last, size(system%row))
      allocate (kept(0:old%last))
      do i = 0, old%last
        if (present(wanted) .and. i /= objective) then
          if (.not. wanted(max(i, 1))) cycle
        end if
        next = rows%start(rows%last + 1)
        ! Every entry is written and only a free one kept, since a test would be mispredicted.
        do k = old%start(i), old%start(i + 1) - 1
          rows%literal(next) = renamed(old%literal(k))
          rows%weight(next) = old%weight(k)
          next = next + merge(1, 0, rows%literal(next) /= 0)
        end do
        rows%last = rows%last + 1
        rows%start(rows%last + 1) = next
        rows%capacity(rows%last) = system%slack(i)
        kept(rows%last) = i
        if (i /= objective) call tighten_last(rows)
      end do
    end associate
    origin = kept(1:rows%last)
  end subroutine remaining_rows

end module lagrangian_system

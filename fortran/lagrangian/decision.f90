!> A problem with no objective borrows one of its constraints to serve as one.
!>
!> Such a decision problem often asks whether some cost can be kept within a limit. With that row as
!> the objective and its capacity as the cutoff, the problem is the same, but the search has bounds
!> and reduced costs to steer and to fix variables by.
module lagrangian_decision
  use, intrinsic :: iso_fortran_env, only: real64
  use lagrangian_rows, only: row_list, objective, reserve, append, move_rows, is_mirror, is_clique
  implicit none (type, external)
  private
  public :: borrow_objective

  !> How much a row with unequal weights is preferred to a plain count: it is likelier to be a cost.
  real(real64), parameter :: unequal_bonus = 2

contains

  !> If the objective is empty, move the most suitable constraint into its place.
  pure subroutine borrow_objective(rows, variables, borrowed)
    type(row_list), intent(inout) :: rows
    integer, intent(in) :: variables
    logical, intent(out) :: borrowed !! Whether the rows were changed
    type(row_list) :: reordered
    real(real64), allocatable :: merit(:)
    integer, allocatable :: uses(:)
    integer :: i, k, chosen

    borrowed = .false.
    if (rows%start(objective + 1) > 1) return
    allocate (uses(-variables:variables), source=0)
    do k = 1, rows%start(rows%last + 1) - 1
      uses(rows%literal(k)) = uses(rows%literal(k)) + 1
    end do
    allocate (merit, source=[(suitability(rows, i, uses), i=1, rows%last)])
    borrowed = any(merit > 0)
    if (.not. borrowed) return
    chosen = maxloc(merit, 1)
    call reserve(reordered, rows%last, rows%start(rows%last + 1))
    call copy_row(rows, chosen, reordered)
    do i = 1, rows%last
      if (i /= chosen) call copy_row(rows, i, reordered)
    end do
    call move_rows(reordered, rows)
  end subroutine borrow_objective

  !> How much a constraint looks like a cost: it is long and tight, its weights differ, and it
  !> charges the literals that the other rows push for. The result is 0 if it cannot serve.
  pure real(real64) function suitability(rows, i, uses) result(merit)
    type(row_list), intent(in) :: rows
    integer, intent(in) :: i !! A constraint
    integer, allocatable, intent(in) :: uses(:) !! For each literal, the rows that charge it

    merit = 0
    if (.not. can_serve(rows, i)) return
    associate (literal => rows%literal(rows%start(i):rows%start(i + 1) - 1), &
               weight => rows%weight(rows%start(i):rows%start(i + 1) - 1))
      merit = sum(real(uses(-literal), real64)/(uses(literal) + uses(-literal)))
      merit = merit*(1 - real(rows%capacity(i), real64)/real(sum(weight), real64))
      if (weight(1) > weight(size(weight))) merit = unequal_bonus*merit
    end associate
  end function suitability

  !> One side of an equation would make a constant objective. And propagation already draws every
  !> conclusion from a row in which at most one literal may hold, or at least one must fail.
  pure logical function can_serve(rows, i)
    type(row_list), intent(in) :: rows
    integer, intent(in) :: i !! A constraint

    can_serve = .false.
    associate (weight => rows%weight(rows%start(i):rows%start(i + 1) - 1))
      if (size(weight) == 0 .or. is_mirror(rows, i)) return
      if (i < rows%last) then
        if (is_mirror(rows, i + 1)) return
      end if
      if (is_clique(rows, i)) return
      can_serve = sum(weight) - weight(size(weight)) > rows%capacity(i)
    end associate
  end function can_serve

  pure subroutine copy_row(from, i, to)
    type(row_list), intent(in) :: from
    integer, intent(in) :: i
    type(row_list), intent(inout) :: to

    associate (first => from%start(i), last => from%start(i + 1) - 1)
      call append(to, from%literal(first:last), from%weight(first:last), from%capacity(i))
    end associate
  end subroutine copy_row

end module lagrangian_decision

!> The evaluation of a node from multipliers (Hervé 1968, 3.2).
!>
!> Give each row a multiplier u >= 0, the objective 1, and each literal the price sum(u*weight).
!> No solution costs less than the cheaper literal of every variable, less sum(u*capacity). That
!> holds for any u, so nothing rests on where u came from or on how accurate it is.
module lagrangian_evaluation
  use, intrinsic :: iso_fortran_env, only: real64
  use lagrangian_rows, only: row_list, objective
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: evaluation, evaluate, usable

  type :: evaluation
    real(real64) :: bound !! No solution costs less, rounding errors allowed for
    real(real64), allocatable :: price(:) !! Of each literal
    real(real64), allocatable :: penalty(:) !! What a literal adds to the bound: its reduced cost
  end type evaluation

  !> Every row gets a multiplier this slight, so that prices tell which variables weigh most even
  !> where the objective does not. It costs the bound no more than this.
  real(real64), parameter :: nudge = 1e-6_real64
  real(real64), parameter :: largest = 1e100_real64 !! A multiplier that no sum can overflow with

contains

  !> Evaluate a system in which every variable is free.
  pure subroutine evaluate(system, multiplier, found)
    type(row_system), intent(in) :: system !! The system
    real(real64), intent(in), contiguous :: multiplier(:) !! Of each constraint; any numbers
    type(evaluation), intent(out) :: found !! The bound and the reduced costs
    real(real64) :: u, cheaper, paid, refund, magnitude
    integer :: i, j

    associate (n => system%variables, rows => system%rows)
      allocate (found%price(-n:n), found%penalty(-n:n), source=0.0_real64)
      call charge(rows, objective, 1.0_real64, found)
      refund = 0
      do i = 1, rows%last
        u = usable(multiplier(i)) + nudge/(real(rows%capacity(i) + 1, real64)*rows%last)
        call charge(rows, i, u, found)
        refund = refund + u*real(rows%capacity(i), real64)
      end do
      paid = 0
      do j = 1, n
        cheaper = min(found%price(j), found%price(-j))
        found%penalty(j) = found%price(j) - cheaper
        found%penalty(-j) = found%price(-j) - cheaper
        paid = paid + cheaper
      end do
      ! The bound plus any penalties, one for each variable at most, is a signed sum of products.
      ! Each product counts up to three times and meets at most 2n + m + 6 roundings of epsilon/2.
      magnitude = sum(found%price) + refund
      found%bound = paid - refund - 2*(2.0_real64*n + rows%last + 8)*epsilon(paid)*magnitude
    end associate
  end subroutine evaluate

  !> The number, or 0 if it is negative, enormous or not a number.
  elemental real(real64) function usable(number)
    real(real64), intent(in) :: number !! Anything

    usable = merge(number, 0.0_real64, number > 0 .and. number < largest)
  end function usable

  pure subroutine charge(rows, i, multiplier, found)
    type(row_list), intent(in) :: rows !! The rows
    integer, intent(in) :: i !! One of them
    real(real64), intent(in) :: multiplier !! Its multiplier
    type(evaluation), intent(inout) :: found !! The prices of its literals rise
    integer :: k, l

    do k = rows%start(i), rows%start(i + 1) - 1
      l = rows%literal(k)
      found%price(l) = found%price(l) + multiplier*real(rows%weight(k), real64)
    end do
  end subroutine charge

end module lagrangian_evaluation

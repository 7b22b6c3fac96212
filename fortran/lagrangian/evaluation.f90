!> The Lagrangian bound of a node, which Hervé (1968, 3.2) calls its evaluation.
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
    real(real64), allocatable :: price(:) !! For each literal, its weights times the multipliers
    real(real64), allocatable :: penalty(:) !! What a literal adds to the bound: its reduced cost
  end type evaluation

  !> Every multiplier is raised a little, so that the prices tell which variables weigh most even
  !> where the objective does not. That lowers the bound by at most this much.
  real(real64), parameter :: nudge = 1e-6_real64
  real(real64), parameter :: largest_multiplier = 1e100_real64 !! So that no price can overflow

contains

  !> Evaluate a system in which every variable is free.
  pure subroutine evaluate(system, multiplier, found)
    type(row_system), intent(in) :: system
    real(real64), intent(in), contiguous :: multiplier(:) !! One for each constraint; any numbers
    type(evaluation), intent(out) :: found !! The bound and the reduced costs
    real(real64) :: u, cheaper, least_price, capacity_worth, magnitude, worst_error
    integer :: i, j

    associate (n => system%variables, rows => system%rows)
      allocate (found%price(-n:n), found%penalty(-n:n), source=0.0_real64)
      call charge(rows, objective, 1.0_real64, found)
      capacity_worth = 0
      do i = 1, rows%last
        u = usable(multiplier(i)) + nudge/(real(rows%capacity(i) + 1, real64)*rows%last)
        call charge(rows, i, u, found)
        capacity_worth = capacity_worth + u*real(rows%capacity(i), real64)
      end do
      least_price = 0
      do j = 1, n
        cheaper = min(found%price(j), found%price(-j))
        found%penalty(j) = found%price(j) - cheaper
        found%penalty(-j) = found%price(-j) - cheaper
        least_price = least_price + cheaper
      end do
      ! The bound plus any penalties, one for each variable at most, is a signed sum of products.
      ! Each product counts up to three times and meets at most 2n + m + 6 roundings of epsilon/2.
      magnitude = sum(found%price) + capacity_worth
      worst_error = 2*(2.0_real64*n + rows%last + 8)*epsilon(magnitude)*magnitude
      found%bound = least_price - capacity_worth - worst_error
    end associate
  end subroutine evaluate

  !> The number, or 0 if it is negative, enormous or not a number.
  elemental real(real64) function usable(number)
    real(real64), intent(in) :: number

    usable = merge(number, 0.0_real64, number > 0 .and. number < largest_multiplier)
  end function usable

  !> Add a row, times its multiplier, to the prices of its literals.
  pure subroutine charge(rows, i, multiplier, found)
    type(row_list), intent(in) :: rows
    integer, intent(in) :: i
    real(real64), intent(in) :: multiplier
    type(evaluation), intent(inout) :: found
    integer :: k, l

    do k = rows%start(i), rows%start(i + 1) - 1
      l = rows%literal(k)
      found%price(l) = found%price(l) + multiplier*real(rows%weight(k), real64)
    end do
  end subroutine charge

end module lagrangian_evaluation

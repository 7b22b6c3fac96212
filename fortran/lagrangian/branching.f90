!> The choice of the variable to separate on, from what earlier separations gained.
module lagrangian_branching
  use, intrinsic :: iso_fortran_env, only: real64
  use lagrangian_evaluation, only: evaluation
  implicit none (type, external)
  private
  public :: experience, begin_experience, learn, best_decision

  !> For each literal, the rises of the bound for a unit of change, added up, and their number.
  !> Place 0 holds the totals.
  type :: experience
    real(real64), allocatable :: gain(:), trials(:)
  end type experience

  real(real64), parameter :: least_distance = 0.2_real64 !! The point is too rough to trust less
  real(real64), parameter :: blend = 0.15_real64 !! What one child's rise counts for the other
  real(real64), parameter :: small = 1e-9_real64

contains

  pure subroutine begin_experience(past, variables)
    type(experience), intent(out) :: past !! No separation yet
    integer, intent(in) :: variables !! How many there are

    allocate (past%gain(-variables:variables), past%trials(-variables:variables), source=0.0_real64)
  end subroutine begin_experience

  pure subroutine learn(past, literal, distance, rise)
    type(experience), intent(inout) :: past !! Earlier separations
    integer, intent(in) :: literal !! A decision
    real(real64), intent(in) :: distance !! How far it moved its variable from the parent's point
    real(real64), intent(in) :: rise !! How much it raised the bound

    past%gain([0, literal]) = past%gain([0, literal]) + rise/max(distance, least_distance)
    past%trials([0, literal]) = past%trials([0, literal]) + 1
  end subroutine learn

  !> The nearer literal of the variable whose two children promise the largest product of rises.
  !> A guess counts as one trial: the dearer a variable's literals, the more it should matter.
  pure integer function best_decision(past, variable, point, prices) result(literal)
    type(experience), intent(in) :: past !! Earlier separations
    integer, intent(in) :: variable(:) !! The free variables
    real(real64), intent(in) :: point(:) !! Their fractional values
    type(evaluation), intent(in) :: prices !! Their prices
    real(real64), allocatable :: doubt(:), guess(:), up(:), down(:)
    integer :: best

    allocate (doubt, source=point*(1 - point) + small)
    guess = prices%price(1:) + prices%price(-1:-size(point):-1)
    guess = (1 + guess/(small + sum(guess*doubt)/sum(doubt)))/2
    guess = guess*(past%gain(0) + small)/(past%trials(0) + 1)
    up = (past%gain(variable) + guess)/(past%trials(variable) + 1)*(1 - point)
    down = (past%gain(-variable) + guess)/(past%trials(-variable) + 1)*point
    best = maxloc((up + blend*down)*(down + blend*up), 1)
    literal = merge(variable(best), -variable(best), point(best) > 0.5_real64)
  end function best_decision

end module lagrangian_branching

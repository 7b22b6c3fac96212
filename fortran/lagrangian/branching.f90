!> The choice of the variable to separate on, from what earlier separations gained
!> (pseudo-costs). The point of the ascent is rough and that of the simplex is not,
!> so each has its rule.
module lagrangian_branching
  use, intrinsic :: iso_fortran_env, only: real64
  use lagrangian_evaluation, only: evaluation
  use lagrangian_sorting, only: falling_order
  implicit none (type, external)
  private
  public :: experience, begin_experience, learn, best_decision, usual_rise
  public :: is_fractional, learn_rise, untried_candidates, best_fractional

  !> For each literal, the rises of the bound for a unit of change, added up, and their number.
  !> Place 0 holds the totals.
  type :: experience
    real(real64), allocatable :: gain(:), trials(:)
    real(real64) :: rises = 0 !! All of them, added up
  end type experience

  real(real64), parameter :: least_distance = 0.2_real64 !! The point is too rough to trust less
  real(real64), parameter :: blend = 0.15_real64 !! What one child's rise counts for the other
  real(real64), parameter :: prior = 0.1_real64 !! The trials that the usual gain counts for
  integer, parameter :: most_candidates = 10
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

    call add_trial(past, literal, max(distance, least_distance), rise)
  end subroutine learn

  !> Learn from the simplex. The rise of a child that is closed is unknown, but more than usual.
  pure subroutine learn_rise(past, literal, distance, rise, room)
    type(experience), intent(inout) :: past !! Earlier separations
    integer, intent(in) :: literal !! A decision
    real(real64), intent(in) :: distance !! How far it moved its variable from the parent's point
    real(real64), intent(in) :: rise !! How much it raised the bound
    real(real64), intent(in) :: room !! From the parent's bound to the cutoff

    call add_trial(past, literal, max(distance, 0.01_real64), &
                   merge(rise, min(max(room, 0.0_real64), 4*usual_rise(past)), rise <= room))
  end subroutine learn_rise

  pure subroutine add_trial(past, literal, distance, rise)
    type(experience), intent(inout) :: past !! Earlier separations
    integer, intent(in) :: literal !! A decision
    real(real64), intent(in) :: distance, rise !! Of its variable, and of the bound

    past%gain([0, literal]) = past%gain([0, literal]) + rise/distance
    past%trials([0, literal]) = past%trials([0, literal]) + 1
    past%rises = past%rises + rise
  end subroutine add_trial

  pure real(real64) function usual_rise(past)
    type(experience), intent(in) :: past !! Earlier separations

    usual_rise = (past%rises + small)/max(past%trials(0), 1.0_real64)
  end function usual_rise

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

  elemental logical function is_fractional(value)
    real(real64), intent(in) :: value !! Of a variable in a relaxation

    is_fractional = min(value, 1 - value) > 1e-6_real64
  end function is_fractional

  !> The decision on the most promising variable. Taking a column settles more than leaving it.
  pure integer function best_fractional(past, variable, point) result(literal)
    type(experience), intent(in) :: past !! Earlier separations
    integer, intent(in) :: variable(:) !! The fractional variables
    real(real64), intent(in) :: point(:) !! The optimum of the relaxation

    literal = variable(maxloc(promise(past, variable, point(variable)), 1))
    if (point(literal) < 0.3_real64) literal = -literal
  end function best_fractional

  !> Those of the most promising variables whose promise rests on no trial, the best first.
  pure function untried_candidates(past, variable, point) result(untried)
    type(experience), intent(in) :: past !! Earlier separations
    integer, intent(in) :: variable(:) !! The fractional variables
    real(real64), intent(in) :: point(:) !! The optimum of the relaxation
    integer, allocatable :: untried(:)

    untried = variable(falling_order(promise(past, variable, point(variable))))
    untried = untried(:min(size(untried), most_candidates))
    untried = pack(untried, min(past%trials(untried), past%trials(-untried)) < 1)
    if (size(variable) == 1) untried = untried(:0)
  end function untried_candidates

  !> The product of the rises that the two children of a variable are expected to give.
  elemental real(real64) function promise(past, j, value)
    type(experience), intent(in) :: past !! Earlier separations
    integer, intent(in) :: j !! A variable
    real(real64), intent(in) :: value !! Its fractional value
    real(real64) :: usual, down, up

    usual = (past%gain(0) + small)/(past%trials(0) + 1)
    down = (past%gain(-j) + prior*usual)/(past%trials(-j) + prior)*value
    up = (past%gain(j) + prior*usual)/(past%trials(j) + prior)*(1 - value)
    promise = (down + up/100)*(up + down/100)
  end function promise

end module lagrangian_branching

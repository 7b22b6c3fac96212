!> The choice of the variable to branch on, by pseudo-costs: what earlier branchings on a variable
!> added to the bound, for each unit that they moved it.
!>
!> The point of the ascent is rough and that of the simplex is accurate, so each has its own rule.
module lagrangian_branching
  use, intrinsic :: iso_fortran_env, only: real64
  use lagrangian_evaluation, only: evaluation
  use lagrangian_sorting, only: falling_order
  implicit none (type, external)
  private
  public :: pseudo_costs, begin_pseudo_costs, learn_from_ascent, learn_from_simplex, usual_rise
  public :: ascent_decision, simplex_decision, untried_candidates, is_fractional

  !> The arrays are indexed by literal, and place 0 holds the totals over all literals.
  type :: pseudo_costs
    real(real64), allocatable :: gain(:) !! The sum of the rises of the bound, each per unit moved
    real(real64), allocatable :: trials(:) !! How many rises that sum has
    real(real64) :: rises = 0 !! The sum of all rises, not divided by the moves
  end type pseudo_costs

  !> A shorter move counts as this long, or dividing by it would magnify the error of the point.
  real(real64), parameter :: least_ascent_move = 0.2_real64, least_simplex_move = 0.01_real64
  !> A child that is closed has an unknown rise. It counts as this multiple of the usual one.
  real(real64), parameter :: closed_rise = 4
  !> A score is the product of the rises of the two children. Each rise also gets a share of the
  !> other, so that a rise of 0 does not hide a large one. Rough estimates need a larger share.
  real(real64), parameter :: ascent_blend = 0.15_real64
  integer, parameter :: simplex_blend_parts = 100
  !> The average gain counts as this many trials of each literal: just enough to rank untried ones.
  real(real64), parameter :: prior_trials = 0.1_real64
  !> Above this value, x = 1 is searched first. It is below a half since x = 1 usually fixes more.
  real(real64), parameter :: up_first = 0.3_real64
  !> Only the best few variables are worth the two relaxations of strong branching.
  integer, parameter :: most_candidates = 10
  real(real64), parameter :: whole_tolerance = 1e-6_real64 !! Well above the simplex's own errors
  real(real64), parameter :: tiny_gain = 1e-9_real64 !! Keeps scores and divisors above 0

contains

  pure subroutine begin_pseudo_costs(past, variables)
    type(pseudo_costs), intent(out) :: past
    integer, intent(in) :: variables

    allocate (past%gain(-variables:variables), past%trials(-variables:variables), source=0.0_real64)
  end subroutine begin_pseudo_costs

  pure subroutine learn_from_ascent(past, literal, distance, rise)
    type(pseudo_costs), intent(inout) :: past
    integer, intent(in) :: literal !! The decision that led to a child
    real(real64), intent(in) :: distance !! How far it moved its variable from the parent's point
    real(real64), intent(in) :: rise !! How much it raised the bound

    call add_trial(past, literal, max(distance, least_ascent_move), rise)
  end subroutine learn_from_ascent

  pure subroutine learn_from_simplex(past, literal, distance, rise, room)
    type(pseudo_costs), intent(inout) :: past
    integer, intent(in) :: literal !! The decision that led to a child
    real(real64), intent(in) :: distance !! How far it moved its variable from the parent's point
    real(real64), intent(in) :: rise !! How much it raised the bound
    real(real64), intent(in) :: room !! The cutoff less the parent's bound; more closes the child

    associate (if_closed => min(max(room, 0.0_real64), closed_rise*usual_rise(past)))
      call add_trial(past, literal, max(distance, least_simplex_move), &
                     merge(rise, if_closed, rise <= room))
    end associate
  end subroutine learn_from_simplex

  pure subroutine add_trial(past, literal, distance, rise)
    type(pseudo_costs), intent(inout) :: past
    integer, intent(in) :: literal
    real(real64), intent(in) :: distance, rise

    past%gain([0, literal]) = past%gain([0, literal]) + rise/distance
    past%trials([0, literal]) = past%trials([0, literal]) + 1
    past%rises = past%rises + rise
  end subroutine add_trial

  !> What a branching has added to the bound, on average.
  pure real(real64) function usual_rise(past)
    type(pseudo_costs), intent(in) :: past

    usual_rise = (past%rises + tiny_gain)/max(past%trials(0), 1.0_real64)
  end function usual_rise

  !> The literal to branch on at a point of the ascent: the variable with the best score, at its
  !> nearer value. Each variable starts with one guessed trial: the average gain, weighted by how
  !> the prices of its literals compare with those of the other fractional variables.
  pure integer function ascent_decision(past, variable, point, prices) result(literal)
    type(pseudo_costs), intent(in) :: past
    integer, intent(in) :: variable(:) !! The free variables
    real(real64), intent(in) :: point(:) !! Their fractional values
    type(evaluation), intent(in) :: prices !! Their prices
    real(real64), allocatable :: fractionality(:), guess(:), up(:), down(:)
    integer :: best

    allocate (fractionality, source=point*(1 - point) + tiny_gain)
    guess = prices%price(1:) + prices%price(-1:-size(point):-1)
    guess = (1 + guess/(tiny_gain + sum(guess*fractionality)/sum(fractionality)))/2
    guess = guess*(past%gain(0) + tiny_gain)/(past%trials(0) + 1)
    up = (past%gain(variable) + guess)/(past%trials(variable) + 1)*(1 - point)
    down = (past%gain(-variable) + guess)/(past%trials(-variable) + 1)*point
    best = maxloc((up + ascent_blend*down)*(down + ascent_blend*up), 1)
    literal = merge(variable(best), -variable(best), point(best) > 0.5_real64)
  end function ascent_decision

  elemental logical function is_fractional(value)
    real(real64), intent(in) :: value !! A variable's value in a relaxation

    is_fractional = min(value, 1 - value) > whole_tolerance
  end function is_fractional

  !> The literal to branch on at a point of the simplex.
  pure integer function simplex_decision(past, variable, point) result(literal)
    type(pseudo_costs), intent(in) :: past
    integer, intent(in) :: variable(:) !! The fractional variables
    real(real64), intent(in) :: point(:) !! The optimum of the relaxation

    literal = variable(maxloc(score(past, variable, point(variable)), 1))
    if (point(literal) < up_first) literal = -literal
  end function simplex_decision

  !> The candidates for strong branching, the best first: variables with a high score that have not
  !> yet been tried at both values.
  pure function untried_candidates(past, variable, point) result(untried)
    type(pseudo_costs), intent(in) :: past
    integer, intent(in) :: variable(:) !! The fractional variables
    real(real64), intent(in) :: point(:) !! The optimum of the relaxation
    integer, allocatable :: untried(:)

    untried = variable(falling_order(score(past, variable, point(variable))))
    untried = untried(:min(size(untried), most_candidates))
    untried = pack(untried, min(past%trials(untried), past%trials(-untried)) < 1)
    if (size(variable) == 1) untried = untried(:0)
  end function untried_candidates

  !> The product of the rises that the two children of a variable are expected to give.
  elemental real(real64) function score(past, j, value)
    type(pseudo_costs), intent(in) :: past
    integer, intent(in) :: j !! A variable
    real(real64), intent(in) :: value !! Its fractional value
    real(real64) :: usual, down, up

    usual = (past%gain(0) + tiny_gain)/(past%trials(0) + 1)
    down = (past%gain(-j) + prior_trials*usual)/(past%trials(-j) + prior_trials)*value
    up = (past%gain(j) + prior_trials*usual)/(past%trials(j) + prior_trials)*(1 - value)
    score = (down + up/simplex_blend_parts)*(up + down/simplex_blend_parts)
  end function score

end module lagrangian_branching

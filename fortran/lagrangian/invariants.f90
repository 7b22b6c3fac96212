!> The facts on which the exactness of the search rests, each worked out again the slow way.
!> Only the debug build calls these checks, and they change nothing, not even the count of work.
module lagrangian_invariants
  use, intrinsic :: iso_fortran_env, only: int8, int64, real64
  use lagrangian_assertion, only: assert
  use lagrangian_evaluation, only: evaluation
  use lagrangian_history, only: search_history, newest_solution
  use lagrangian_rows, only: row_list, objective, largest_sum, load_at
  use lagrangian_subproblem, only: subproblem
  use lagrangian_system, only: row_system, free, holds
  implicit none (type, external)
  private
  public :: check_weights, check_slacks, check_cutoff, check_solution, check_bound, check_cuts

contains

  !> Slacks and loads cannot overflow, and propagation may stop at the first weight that fits.
  pure subroutine check_weights(rows)
    type(row_list), intent(in) :: rows
    integer(int64) :: room, previous
    integer :: i, k

    do i = objective, rows%last
      room = largest_sum
      previous = huge(previous)
      do k = rows%start(i), rows%start(i + 1) - 1
        call assert(rows%weight(k) > 0 .and. rows%weight(k) <= previous, &
                    "the weights of a row are positive and in falling order")
        call assert(rows%weight(k) <= room, "the weights of a row add up to at most 2**60")
        room = room - rows%weight(k)
        previous = rows%weight(k)
      end do
    end do
  end subroutine check_weights

  !> Fixing, propagating and undoing update the slacks in place, and must leave no trace.
  pure subroutine check_slacks(system)
    type(row_system), intent(in) :: system
    integer(int8), allocatable :: charged(:)
    integer :: i

    call assert(all(system%truth(system%trail(:system%fixed)) == holds) &
                .and. count(system%truth(1:) /= free) == system%fixed, &
                "the trail lists each fixed variable once")
    allocate (charged, source=system%truth(1:))
    charged(abs(system%trail(system%charged + 1:system%fixed))) = free
    do i = objective, system%rows%last
      call assert(system%slack(i) == system%rows%capacity(i) - load_at(system%rows, i, charged), &
                  "a slack is the capacity of its row less the load")
    end do
  end subroutine check_slacks

  !> The objective row follows every new cutoff, and every rewriting of the rows.
  pure subroutine check_cutoff(system, problem, cutoff)
    type(row_system), intent(in) :: system !! Propagated
    type(row_list), intent(in) :: problem !! The rows as they were given
    integer(int64), intent(in) :: cutoff

    call assert(system%slack(objective) == cutoff - load_at(problem, objective, system%truth(1:)), &
                "the slack of the objective is the cutoff less the cost of the fixed variables")
  end subroutine check_cutoff

  !> A dive sees only tightened rows over the free variables. Its solutions must meet the originals.
  pure subroutine check_solution(history, problem)
    type(search_history), intent(in) :: history !! With at least one solution
    type(row_list), intent(in) :: problem !! The rows as they were given

    associate (truth => newest_solution(history), &
               cost => history%costs(0, mod(history%found - 1, size(history%costs, 2, int64))))
      call assert(satisfies(problem, 1, truth), "a solution meets the rows as they were given")
      call assert(history%borrowed .or. cost == load_at(problem, objective, truth), &
                  "a solution has the cost that is recorded for it")
    end associate
  end subroutine check_solution

  !> The bound, with the reduced costs of a point, is at most the cost of that point, if it meets
  !> the constraints. The newest solution is the point that is tried.
  pure subroutine check_bound(part, prices, history)
    type(subproblem), intent(in) :: part
    type(evaluation), intent(in) :: prices !! Of the part
    type(search_history), intent(in) :: history
    integer(int8), allocatable :: truth(:)
    real(real64) :: bound
    integer :: j

    if (history%found == 0) return
    allocate (truth, source=newest_solution(history))
    truth = truth(part%variable)
    if (.not. satisfies(part%system%rows, 1, truth)) return
    bound = prices%bound + sum([(prices%penalty(j*truth(j)), j=1, size(truth))])
    call assert(bound <= real(load_at(part%system%rows, objective, truth), real64), &
                "no solution costs less than the bound with its reduced costs")
  end subroutine check_bound

  !> A cut keeps every point that meets the rows it was derived from. The newest solution is the
  !> point that is tried.
  pure subroutine check_cuts(cuts, part, first_row, history)
    type(row_list), intent(in) :: cuts !! Over the variables of the part, from row 0
    type(subproblem), intent(in) :: part
    integer, intent(in) :: first_row !! `objective` if the cuts may rest on the cutoff, or else 1
    type(search_history), intent(in) :: history
    integer(int8), allocatable :: truth(:)

    if (history%found == 0) return
    allocate (truth, source=newest_solution(history))
    truth = truth(part%variable)
    if (.not. satisfies(part%system%rows, first_row, truth)) return
    call assert(satisfies(cuts, 0, truth), "a cut keeps the best solution")
  end subroutine check_cuts

  !> Whether a point meets the rows from this one on.
  pure logical function satisfies(rows, first_row, truth)
    type(row_list), intent(in) :: rows
    integer, intent(in) :: first_row
    integer(int8), intent(in) :: truth(:)
    integer :: i

    satisfies = all([(load_at(rows, i, truth) <= rows%capacity(i), i=first_row, rows%last)])
  end function satisfies

end module lagrangian_invariants

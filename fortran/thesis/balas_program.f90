!> The Balas program: depth-first implicit enumeration (Bezaut 1975, chapter III).
!>
!> Rules and sets are those of III.C; cards are the numbered lines of the listing in III.E.
module balas_program
  use, intrinsic :: iso_fortran_env, only: int64
  use standard_form, only: accept_value, finished, incumbent, no_incumbent, rows_spent, &
                           solution_found, standard_problem, whole
  implicit none (type, external)
  private
  public :: start_balas, advance_balas, make_iteration, balas_bound, balas_solution

  integer, parameter :: untried = huge(0), none = 0

  !> One solution S_p on the path from S_0.
  type, public :: path_step
    integer(int64) :: iteration = 0                !! ITER
    integer(int64) :: parent = 0                   !! PREDES
    integer(whole) :: value = 0                    !! VALZ, without the constant
    logical :: solution = .false.                  !! SOL
    integer :: raised = none                       !! The variable that it added to J
    integer :: candidates = 0                      !! INDN: the size of N when last built
  end type path_step

  type, public :: balas_search
    type(standard_problem) :: problem
    type(incumbent) :: best                        !! Its x is in the complemented variables
    logical :: corrected = .false.
    integer(int64) :: iterations = 0
    integer :: depth = 0                           !! I - 1
    integer :: next = none                         !! MM: the variable to raise next
    type(path_step), allocatable :: path(:)
    integer(whole), allocatable :: shortfall(:, :) !! DIF at each depth
    logical, allocatable :: x(:)                   !! IND: the set J
    integer, allocatable :: tried_at(:)            !! KK: the depth at which j entered K
    integer, allocatable :: candidates(:)          !! VECN: the set N
    integer, allocatable :: violated(:)            !! The set I, in its first `violations` places
    integer :: violations = 0
  end type balas_search

contains

  pure subroutine start_balas(search, problem, within, corrected)
    type(balas_search), intent(out) :: search      !! Ready to make S_0
    type(standard_problem), intent(in) :: problem  !! The problem
    integer(whole), intent(in) :: within           !! See no_incumbent
    logical, intent(in) :: corrected               !! Whether to mend the tie rule and the answer

    associate (n => problem%variables, m => size(problem%rhs))
      search%problem = problem
      search%best = no_incumbent(n, within)
      search%corrected = corrected
      allocate (search%path(0:n), search%shortfall(m, 0:n))
      allocate (search%candidates(n), search%violated(m))
      allocate (search%x(n), source=.false.)
      allocate (search%tried_at(n), source=untried)
      search%shortfall(:, 0) = problem%rhs
    end associate
  end subroutine start_balas

  !> Go on until there is something to tell.
  pure subroutine advance_balas(search, last_iteration, event)
    type(balas_search), intent(inout) :: search   !! The search
    integer(int64), intent(in) :: last_iteration  !! Make no row past this one
    integer, intent(out) :: event                 !! One of the events of standard_form
    logical :: accepted

    do
      if (search%iterations > 0 .and. search%next == none) then
        call find_next_variable(search)
        event = finished
        if (search%next == none) return
      end if
      event = rows_spent
      if (search%iterations >= last_iteration) return
      call make_iteration(search, accepted)
      event = solution_found
      if (accepted) return
    end do
  end subroutine advance_balas

  !> No solution still to be found is below this.
  pure integer(whole) function balas_bound(search)
    type(balas_search), intent(in) :: search  !! The search
    integer :: depth

    do depth = 0, search%depth - 1
      if (search%path(depth)%candidates >= 2) exit
    end do
    balas_bound = search%path(depth)%value
  end function balas_bound

  !> The best solution in the original variables (cards 197-200).
  pure function balas_solution(search) result(x)
    type(balas_search), intent(in) :: search  !! The search
    logical :: x(search%problem%variables)

    x = search%best%x .neqv. search%problem%complemented
    ! Card 199 undoes card 198, so that every complemented variable comes out as 1.
    if (.not. search%corrected) x = x .or. search%problem%complemented
  end function balas_solution

  !> Make S_0, or descend by raising the chosen variable (cards 187-195, then 64-72).
  pure subroutine make_iteration(search, accepted)
    type(balas_search), intent(inout) :: search  !! The search
    logical, intent(out) :: accepted             !! Whether the row gave a solution worth keeping

    if (search%next /= none) call descend(search)
    search%iterations = search%iterations + 1
    associate (step => search%path(search%depth))
      step%iteration = search%iterations
      step%solution = all(search%shortfall(:, search%depth) <= 0)
      accepted = step%solution .and. step%value < search%best%cutoff
      if (.not. accepted) return
      call accept_value(search%best, step%value)
      search%best%x(:) = search%x
    end associate
  end subroutine make_iteration

  pure subroutine descend(search)
    type(balas_search), intent(inout) :: search  !! With a variable chosen
    integer :: depth, j

    depth = search%depth
    j = search%next
    search%path(depth + 1) = path_step(parent=search%path(depth)%iteration, raised=j, &
                                       value=search%path(depth)%value + search%problem%cost(j))
    search%shortfall(:, depth + 1) = search%shortfall(:, depth) - search%problem%matrix(:, j)
    search%x(j) = .true.
    search%tried_at(j) = depth
    search%depth = depth + 1
    search%next = none
  end subroutine descend

  !> Apply the three stopping rules of III.C.b, going back until none of them holds.
  pure subroutine find_next_variable(search)
    type(balas_search), intent(inout) :: search  !! Its `next` stays `none` when the search is over

    do while (search%depth >= 0)
      if (search%best%enumerating .or. .not. search%path(search%depth)%solution) then
        call build_candidates(search)
        if (search%path(search%depth)%candidates > 0 .and. can_be_satisfied(search)) then
          search%next = best_candidate(search)
          return
        end if
      end if
      call go_back(search)
    end do
  end subroutine find_next_variable

  !> III.C.a: N is what remains without J, E, D and K (cards 73-134).
  pure subroutine build_candidates(search)
    type(balas_search), intent(inout) :: search  !! The search
    integer :: i, j, found

    search%violations = 0
    do i = 1, size(search%violated)
      if (search%shortfall(i, search%depth) <= 0) cycle
      search%violations = search%violations + 1
      search%violated(search%violations) = i
    end do
    found = 0
    do j = 1, search%problem%variables
      if (search%x(j) .or. in_set_k(search, j) .or. in_set_d(search, j)) cycle
      if (in_set_e(search, j)) cycle
      found = found + 1
      search%candidates(found) = j
    end do
    search%path(search%depth)%candidates = found
  end subroutine build_candidates

  !> E: it helps no violated constraint. Below a solution that is being extended, E is empty.
  pure logical function in_set_e(search, j)
    type(balas_search), intent(in) :: search  !! With the set I built
    integer, intent(in) :: j                  !! A variable
    integer :: k

    in_set_e = .false.
    do k = 1, search%violations
      if (search%problem%matrix(search%violated(k), j) > 0) return
    end do
    in_set_e = search%violations > 0
  end function in_set_e

  !> D: it costs too much to beat the best solution.
  pure logical function in_set_d(search, j)
    type(balas_search), intent(in) :: search  !! The search
    integer, intent(in) :: j                  !! A variable

    in_set_d = search%path(search%depth)%value + search%problem%cost(j) >= search%best%cutoff
  end function in_set_d

  !> K: it was tried here or higher on the path; cards 152-155 hand K down to later subtrees.
  pure logical function in_set_k(search, j)
    type(balas_search), intent(in) :: search  !! The search
    integer, intent(in) :: j                  !! A variable

    in_set_k = search%tried_at(j) /= untried
  end function in_set_k

  !> The third stopping rule: can N make up the shortfall of every constraint (cards 136-148)?
  !>
  !> The OCR has label 16 on card 144, where the loop would add its first candidate again and
  !> again. We read it on card 143.
  pure logical function can_be_satisfied(search)
    type(balas_search), intent(in) :: search  !! With the sets I and N built
    integer(whole) :: reach
    integer :: i, k, place

    can_be_satisfied = .false.
    do k = 1, search%violations
      i = search%violated(k)
      reach = 0
      do place = 1, search%path(search%depth)%candidates
        reach = reach + max(search%problem%matrix(i, search%candidates(place)), 0_whole)
      end do
      if (reach < search%shortfall(i, search%depth)) return
    end do
    can_be_satisfied = .true.
  end function can_be_satisfied

  !> III.C.c: the candidate that leaves the least total shortfall (cards 159-186).
  !>
  !> Cards 172-179 find the cheapest of equals and store it in M1, but cards 182 and 194 use MM,
  !> which holds the last of them.
  pure integer function best_candidate(search) result(best)
    type(balas_search), intent(in) :: search  !! With N not empty
    integer(whole) :: score, least
    integer :: place, j

    best = search%candidates(1)
    least = huge(least)
    do place = 1, search%path(search%depth)%candidates
      j = search%candidates(place)
      score = sum(max(search%shortfall(:, search%depth) - search%problem%matrix(:, j), 0_whole))
      if (score > least) cycle
      if (score == least .and. search%corrected) then
        if (search%problem%cost(j) >= search%problem%cost(best)) cycle
      end if
      best = j
      least = score
    end do
  end function best_candidate

  !> III.C.d: return to the nearest solution whose N had two members or more (cards 149-158).
  !>
  !> Going back from S_0 is the one exit, for a feasible first row and an infeasible problem too.
  pure subroutine go_back(search)
    type(balas_search), intent(inout) :: search  !! Its depth becomes -1 if there is no such one

    do
      where (search%tried_at == search%depth) search%tried_at = untried
      if (search%depth > 0) search%x(search%path(search%depth)%raised) = .false.
      search%depth = search%depth - 1
      if (search%depth < 0) return
      if (search%path(search%depth)%candidates >= 2) return
    end do
  end subroutine go_back

end module balas_program

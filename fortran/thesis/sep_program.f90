!> The SEP program: best-first branch and bound (Bezaut 1975, chapter II).
!>
!> Phases and steps are those of II.D.c; cards are the numbered lines of the listing in II.D.e.
module sep_program
  use, intrinsic :: iso_fortran_env, only: int64
  use sep_table, only: is_full, is_one, iteration_table, make_pendant, no_row, resize_table, &
                       set_to_one, table_row, take_least_pendant, word_bits
  use standard_form, only: accept_value, finished, incumbent, no_incumbent, rows_spent, &
                           solution_found, standard_problem, table_full, whole
  implicit none (type, external)
  private
  public :: start_sep, follow_lost_page, advance_sep, sep_bound, shown_variables

  type, public :: sep_search
    type(standard_problem) :: problem
    type(incumbent) :: best                        !! Its x is in the original variables
    type(iteration_table) :: table
    logical :: corrected = .false.
    integer(int64) :: iterations = 0
    integer :: parent = 0                          !! INDICE: the row being separated, or no_row
    logical :: first_child = .true.                !! AIG: whether x = 1 comes next
    integer(whole), allocatable :: shortfall(:)    !! rhs - SOM at the parent
    integer(whole), allocatable :: reach(:, :)     !! SOM1 - SOM when j variables are fixed
    integer(whole), allocatable :: misjudged(:, :) !! What the conjectured SOL adds to SOM then
  end type sep_search

contains

  pure subroutine start_sep(search, problem, within, table_size, corrected, started)
    type(sep_search), intent(out) :: search        !! Ready to separate the root
    type(standard_problem), intent(in) :: problem  !! With at least one variable
    integer(whole), intent(in) :: within           !! See no_incumbent
    integer, intent(in) :: table_size              !! N1, at least 2
    logical, intent(in) :: corrected               !! Whether to mend the solution vector
    logical, intent(out) :: started                !! Whether there was memory for the table
    integer :: j

    search%problem = problem
    search%best = no_incumbent(problem%variables, within)
    search%corrected = corrected
    call resize_table(search%table, problem%variables, table_size, started)
    search%shortfall = problem%rhs
    allocate (search%reach(size(problem%rhs), problem%variables), source=0_whole)
    allocate (search%misjudged, source=search%reach)
    do j = problem%variables - 1, 1, -1
      search%reach(:, j) = search%reach(:, j + 1) + max(problem%matrix(:, j + 1), 0_whole)
    end do
  end subroutine start_sep

  !> Add the two defects that we conjecture for the lost cards 16-72 (docs/lost-pages.md).
  pure subroutine follow_lost_page(search, one)
    type(sep_search), intent(inout) :: search  !! Started, with no row made yet
    integer(whole), intent(in) :: one          !! What a cost of 1 has been scaled to
    integer :: j

    associate (problem => search%problem)
      ! CONST is an INTEGER, so each cost loses its fraction as it is added.
      problem%constant = -sum(problem%cost - mod(problem%cost, one), problem%complemented)
      ! The constraints keep the original x, so SOM takes an unfixed x as 0, which is x' = 1.
      do j = problem%variables - 1, 1, -1
        search%misjudged(:, j) = search%misjudged(:, j + 1)
        if (.not. problem%complemented(j + 1)) cycle
        search%misjudged(:, j) = search%misjudged(:, j) + problem%matrix(:, j + 1)
      end do
    end associate
  end subroutine follow_lost_page

  !> Go on until there is something to tell. After table_full, compact before going on.
  pure subroutine advance_sep(search, last_iteration, event)
    type(sep_search), intent(inout) :: search     !! The search
    integer(int64), intent(in) :: last_iteration  !! Make no row past this one
    integer, intent(out) :: event                 !! One of the events of standard_form
    logical :: accepted

    do
      if (search%parent == no_row) then
        event = table_full
        if (is_full(search%table)) return
        call choose_parent(search)
        event = finished
        if (search%parent == no_row) return
      end if
      event = rows_spent
      if (search%iterations >= last_iteration) return
      call make_iteration(search, accepted)
      event = solution_found
      if (accepted) return
    end do
  end subroutine advance_sep

  !> No solution still to be found is below this.
  pure integer(whole) function sep_bound(search)
    type(sep_search), intent(in) :: search  !! The search

    sep_bound = search%best%cutoff
    if (search%parent /= no_row) then
      sep_bound = search%table%rows(search%parent)%value
    else if (search%table%pendants%length > 0) then
      sep_bound = search%table%pendants%entries(1)%bound
    end if
  end function sep_bound

  !> IND as it is printed: the original variables, with the unfixed ones as 0.
  pure function shown_variables(search, row) result(x)
    type(sep_search), intent(in) :: search  !! The search
    integer, intent(in) :: row              !! A row of its table
    logical :: x(search%problem%variables)
    integer :: j

    x = .false.
    do j = 1, search%table%rows(row)%fixed
      x(j) = is_one(search%table, row, j) .neqv. search%problem%complemented(j)
    end do
  end function shown_variables

  !> Phase 2 (cards 106-112). The parent's sums are made once here, for both of its children.
  pure subroutine choose_parent(search)
    type(sep_search), intent(inout) :: search  !! Between two pairs of rows
    integer(int64) :: ones
    integer :: word, j

    call take_least_pendant(search%table, search%best%cutoff, search%parent)
    if (search%parent == no_row) return
    search%shortfall(:) = search%problem%rhs
    do word = 1, size(search%table%ones, 1)
      ones = search%table%ones(word, search%parent)
      do while (ones /= 0)
        j = (word - 1) * word_bits + trailz(ones) + 1
        search%shortfall(:) = search%shortfall - search%problem%matrix(:, j)
        ones = ibclr(ones, trailz(ones))
      end do
    end do
  end subroutine choose_parent

  !> Phase 1: one new row, with x = 1 for the first child and x = 0 for the second.
  pure subroutine make_iteration(search, accepted)
    type(sep_search), intent(inout) :: search  !! With a parent to separate
    logical, intent(out) :: accepted           !! Whether the row gave a solution worth keeping
    type(table_row) :: new
    logical :: raised

    associate (parent => search%table%rows(search%parent))
      search%iterations = search%iterations + 1
      new = table_row(search%iterations, parent%iteration, parent%value, parent%fixed + 1)
    end associate
    raised = search%first_child .neqv. search%problem%complemented(new%fixed)
    if (raised) new%value = new%value + search%problem%cost(new%fixed)
    call check_constraints(search, raised, new)
    call append_row(search, raised, new)

    ! Fixing x' at 0 leaves the parent's point as it was, and a solution is accepted only once.
    accepted = new%solution .and. new%value < search%best%cutoff &
               .and. (raised .or. .not. search%table%rows(search%parent)%solution)
    if (accepted) call keep_solution(search)

    search%first_child = .not. search%first_child
    if (search%first_child) search%parent = no_row
  end subroutine make_iteration

  !> Step 1.4: do the constraints hold (SOL), and can they still (VER)?
  pure subroutine check_constraints(search, raised, new)
    type(sep_search), intent(in) :: search  !! With the sums of the parent
    logical, intent(in) :: raised           !! Whether the newly fixed x' is 1
    type(table_row), intent(inout) :: new   !! The row being made
    integer(whole) :: shortfall, largest, beyond_reach
    integer :: i

    largest = 0
    beyond_reach = 0
    do i = 1, size(search%shortfall)
      shortfall = search%shortfall(i) - merge(search%problem%matrix(i, new%fixed), 0_whole, raised)
      largest = max(largest, shortfall - search%misjudged(i, new%fixed))
      beyond_reach = max(beyond_reach, shortfall - search%reach(i, new%fixed))
    end do
    new%solution = largest == 0
    new%viable = beyond_reach == 0
  end subroutine check_constraints

  !> Steps 1.2 and 1.3. A solution is terminal, unless its costlier descendants are wanted too.
  pure subroutine append_row(search, raised, new)
    type(sep_search), intent(inout) :: search  !! With room for a row
    logical, intent(in) :: raised              !! Whether the newly fixed x' is 1
    type(table_row), intent(in) :: new         !! The row to store
    integer :: row

    row = search%table%length + 1
    search%table%length = row
    search%table%rows(row) = new
    search%table%ones(:, row) = search%table%ones(:, search%parent)
    if (raised) call set_to_one(search%table, row, new%fixed)
    if (.not. new%viable .or. new%fixed == search%problem%variables) return
    if (search%best%enumerating .or. .not. new%solution) call make_pendant(search%table, row)
  end subroutine append_row

  !> Step 1.5: the last row becomes the best solution (cards 73-84).
  pure subroutine keep_solution(search)
    type(sep_search), intent(inout) :: search  !! The search
    logical :: x(search%problem%variables)
    integer :: fixed

    call accept_value(search%best, search%table%rows(search%table%length)%value)
    fixed = search%table%rows(search%table%length)%fixed
    x = shown_variables(search, search%table%length)
    x(fixed + 1:) = search%problem%complemented(fixed + 1:)
    ! Cards 79-84 set an unfixed variable to 1 where needed, but never back to 0.
    if (.not. search%corrected) x(fixed + 1:) = x(fixed + 1:) .or. search%best%x(fixed + 1:)
    search%best%x(:) = x
  end subroutine keep_solution

end module sep_program

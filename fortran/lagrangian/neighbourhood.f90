!> A heuristic: fix most variables as in the best solution, and give the rest to a small search.
!>
!> What stays free is where that solution and a fractional point differ, and what is
!> cheap to change at the root. The size follows what a search can finish within its budget.
module lagrangian_neighbourhood
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_pacing, only: neighbourhood_budget, judge_neighbourhood
  use lagrangian_rows, only: row_list
  use lagrangian_search, only: start_tree, advance
  use lagrangian_sorting, only: falling_order
  use lagrangian_steering, only: take_suggestion
  use lagrangian_subproblem, only: subproblem, restrict
  use lagrangian_system, only: row_system, free, set_up, fix, undo, propagate
  use lagrangian_tree, only: tree, secure_round, running, finished
  implicit none (type, external)
  private
  public :: advance_with_heuristic

  integer(int64), parameter :: no_long_rows(3) = 0

contains

  !> Go on for about this much work, or until the caller is needed.
  pure subroutine advance_with_heuristic(search, work)
    type(tree), intent(inout) :: search !! The search
    integer(int64), intent(in) :: work !! In entries visited
    integer(int64) :: deadline

    deadline = search%system%work + work
    if (work <= 0 .or. search%state /= running) return
    if (search%system%work >= search%pace%neighbourhood_due .and. search%branch%node%level > 0) then
      call secure_round(search)
      if (search%state == running) call search_neighbourhood(search)
    end if
    call advance(search, deadline - search%system%work)
  end subroutine advance_with_heuristic

  pure subroutine search_neighbourhood(search)
    type(tree), intent(inout) :: search !! A search whose root has been separated
    type(subproblem) :: part
    type(tree), allocatable :: small
    integer(int64) :: found, work
    logical :: feasible, done

    found = search%history%found
    search%tally%neighbourhoods = search%tally%neighbourhoods + 1
    call choose_part(search, part, feasible)
    work = 20*size(search%system%row, kind=int64) + 100*search%system%variables
    done = .true.
    if (feasible) then
      allocate (small)
      call start_tree(small, size(part%variable), part%system%rows, no_long_rows, .false., &
                      huge(work), 0, search%pace%budget_scale)
      small%pace%relaxation_due = huge(work)
      small%branch%start%multiplier(:) = search%root%start%multiplier(part%origin)
      small%branch%start%point(:) = search%root%start%point(part%variable)
      call advance(small, neighbourhood_budget(search%pace, search%system%work))
      work = work + small%system%work
      done = small%state == finished
      if (small%history%found > 0) then
        part%point(part%variable) = small%history%points(:, 0)
        call take_suggestion(search, real(part%point, real64))
      end if
    end if
    search%system%work = search%system%work + work
    call judge_neighbourhood(search%pace, search%system%work, work, kind_of(search), done, &
                             search%history%found > found)
  end subroutine search_neighbourhood

  !> From the root, fix literals in order until few enough variables are free.
  pure subroutine choose_part(search, part, feasible)
    type(tree), intent(in) :: search !! The search
    type(subproblem), intent(out) :: part !! What is left
    logical, intent(out) :: feasible !! False if that is known to hold no better solution
    type(row_system) :: root
    type(row_list) :: rows
    integer, allocatable :: order(:)
    integer :: k, kept, target_size

    rows = search%system%rows
    call set_up(root, search%system%variables, rows)
    do k = 1, search%root%fixed
      call fix(root, search%system%trail(k))
    end do
    call propagate(root, feasible)
    feasible = all(root%slack >= 0)
    allocate (order, source=literals_to_fix(search))
    target_size = int(min(search%pace%neighbourhood_size(kind_of(search)), &
                          0.7_real64*(root%variables - root%fixed)))
    do k = 1, size(order)
      if (.not. feasible .or. root%variables - root%fixed <= target_size) exit
      if (root%truth(order(k)) /= free) cycle
      kept = root%fixed
      call fix(root, order(k))
      call propagate(root, feasible)
      if (feasible) cycle
      call undo(root, kept)
      call fix(root, -order(k))
      call propagate(root, feasible)
    end do
    if (feasible) call restrict(root, part)
  end subroutine choose_part

  !> The literals of the best solution, or of the rounded point, from the safest to fix.
  pure function literals_to_fix(search) result(order)
    type(tree), intent(in) :: search !! The search
    integer, allocatable :: order(:)
    integer, allocatable :: literal(:)
    real(real64), allocatable :: safety(:)
    real(real64) :: agreement, price, gap, chance
    integer(int64) :: noise
    integer :: j

    associate (point => search%branch%start%point, history => search%history, root => search%root)
      allocate (literal(size(point)), safety(size(point)))
      gap = 1 + real(max(history%cutoff - root%node%record%bound, 0_int64), real64)
      noise = search%tally%neighbourhoods
      do j = 1, size(point)
        literal(j) = merge(j, -j, point(j) > 0.5_real64)
        if (history%found > 0) literal(j) = merge(j, -j, history%points(j, 0) > 0)
        agreement = merge(root%start%point(j), point(j), kind_of(search) == 1)
        if (literal(j) < 0) agreement = 1 - agreement
        price = max(real(root%bound_with(-literal(j)), real64) - root%node%estimate, 0.0_real64)
        noise = mod(48271*noise + 11, 2147483647_int64)
        chance = real(noise, real64)/2.0_real64**31
        safety(j) = (price/gap + 0.02_real64)*(1 + 2*chance)
        if (kind_of(search) == 2 .and. literal(j) > 0) safety(j) = 20*chance
        safety(j) = safety(j)*agreement**4
      end do
    end associate
    order = literal(falling_order(safety))
  end function literals_to_fix

  !> The first kind goes by the root's point. The second goes by the current node's, and first
  !> keeps columns that are taken, which settles whole rows.
  pure integer function kind_of(search)
    type(tree), intent(in) :: search !! The search

    kind_of = 2 - int(mod(search%tally%neighbourhoods, 2_int64))
  end function kind_of

end module lagrangian_neighbourhood

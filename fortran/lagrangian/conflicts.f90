!> Cuts from cliques: literals of which any two share a row that has room for only one of them.
!>
!> At most one literal of a clique can hold. So a clique whose shares at the point add up to more
!> than 1, its weight, gives a cut. It is found among the fractional literals, and then extended.
module lagrangian_conflicts
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_groups, only: cliques, find_cliques
  use lagrangian_rows, only: row_list, append, share_of, has_enough_cuts
  use lagrangian_sorting, only: falling_order
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: find_clique_cuts

  integer, parameter :: most_literals = 600 !! In the graph, whose table grows with their square
  integer, parameter :: most_steps = 100 !! From each literal, since a full search is exponential
  integer, parameter :: filling_budget = 5000000 !! For extending one cut, which is quadratic
  !> A share or a gain below this is too small to help a clique.
  real(real64), parameter :: negligible = 0.01_real64
  !> A clique is violated above a weight of 1, but one that is barely so does not move the bound.
  real(real64), parameter :: least_weight = 1.05_real64
  !> The work of a step of the search, which allocates, and of testing a pair of literals.
  integer, parameter :: work_per_step = 200, work_per_pair = 12

  !> The fractional literals, the heaviest first, and the best clique so far.
  type :: conflict_graph
    integer, allocatable :: literal(:)
    real(real64), allocatable :: share(:)
    logical, allocatable :: joined(:, :)
    integer, allocatable :: best(:)
    real(real64) :: best_weight
    integer :: steps
  end type conflict_graph

contains

  !> Look for a cut from each fractional literal in turn, until the budget is spent.
  pure subroutine find_clique_cuts(system, point, budget, cuts)
    type(row_system), intent(inout) :: system !! Every variable is free; only its work changes
    real(real64), intent(in) :: point(:) !! The point to cut off
    integer(int64), intent(in) :: budget !! The work allowed
    type(row_list), intent(inout) :: cuts
    type(cliques) :: known
    type(conflict_graph) :: graph
    integer, allocatable :: places(:)
    integer, allocatable :: seen(:) !! A hash of each clique
    integer(int64) :: deadline
    integer :: a

    deadline = system%work + budget
    call find_cliques(system, known)
    call build_graph(known, point, graph, system%work)
    allocate (seen(0))
    allocate (places, source=[(a, a=1, size(graph%literal))])
    do a = 1, size(places)
      if (system%work > deadline .or. has_enough_cuts(cuts, system%rows)) exit
      graph%best_weight = least_weight
      graph%steps = 0
      call grow(graph, [a], pack(places, graph%joined(:, a)))
      system%work = system%work + work_per_step*graph%steps + size(places)
      if (graph%best_weight <= least_weight) cycle
      if (any(seen == sum(graph%best**2))) cycle
      seen = [seen, sum(graph%best**2)]
      call fill_up(system, known, graph%literal(graph%best), cuts)
    end do
  end subroutine find_clique_cuts

  pure subroutine build_graph(known, point, graph, work)
    type(cliques), intent(inout) :: known !! Only its scratch space is used
    real(real64), intent(in) :: point(:) !! The point to cut off
    type(conflict_graph), intent(out) :: graph !! Its fractional literals that are in some clique
    integer(int64), intent(inout) :: work !! Increased by the work done here
    logical, allocatable :: used(:)
    integer :: e, l, n

    n = size(point)
    allocate (used(-n:n), source=.false.)
    do e = 1, known%first(n + 1) - 1
      l = known%literal(e)
      used(l) = min(point(abs(l)), 1 - point(abs(l))) > negligible
    end do
    graph%literal = pack([(l, l=-n, n)], used)
    graph%literal = graph%literal(falling_order(share_of(graph%literal, point)))
    graph%literal = graph%literal(:min(size(graph%literal), most_literals))
    graph%share = share_of(graph%literal, point)
    allocate (graph%joined(size(graph%literal), size(graph%literal)))
    do l = 1, size(graph%literal)
      call find_conflicts(known, graph%literal(l), graph%literal, graph%joined(:, l), work)
    end do
  end subroutine build_graph

  !> Look for a clique that is heavier than the best, depth first.
  pure recursive subroutine grow(graph, clique, candidates)
    type(conflict_graph), intent(inout) :: graph !! Keeps the best
    integer, intent(in) :: clique(:) !! Places in the graph
    integer, intent(in) :: candidates(:) !! Those that are joined to all of them
    real(real64) :: weight
    integer :: k

    graph%steps = graph%steps + 1
    weight = sum(graph%share(clique))
    if (weight > graph%best_weight) then
      graph%best = clique
      graph%best_weight = weight
    end if
    do k = 1, size(candidates)
      associate (rest => candidates(k + 1:), new => candidates(k))
        if (graph%steps > most_steps) exit
        if (weight + sum(graph%share(candidates(k:))) <= graph%best_weight + negligible) exit
        call grow(graph, [clique, new], pack(rest, graph%joined(rest, new)))
      end associate
    end do
  end subroutine grow

  !> Add the cut of a clique, with the further literals that can join it.
  pure subroutine fill_up(system, known, clique, cuts)
    type(row_system), intent(inout) :: system !! Only its work changes
    type(cliques), intent(inout) :: known !! Only its scratch space is used
    integer, intent(in) :: clique(:) !! Literals
    type(row_list), intent(inout) :: cuts
    integer, allocatable :: literal(:)
    logical, allocatable :: joined(:)
    integer(int64) :: deadline
    integer :: l, done

    allocate (literal, source=[clique, (l, -l, l=1, system%variables)])
    allocate (joined(size(literal)))
    done = 0
    deadline = system%work + filling_budget
    do while (done < size(literal) .and. (done < size(clique) .or. system%work < deadline))
      done = done + 1
      associate (rest => joined(done + 1:size(literal)))
        call find_conflicts(known, literal(done), literal(done + 1:), rest, system%work)
        literal = [literal(:done), pack(literal(done + 1:), rest)]
      end associate
    end do
    call append(cuts, literal(:done), spread(1_int64, 1, done), 1_int64)
  end subroutine fill_up

  !> Find which of the other literals share a clique row with a given literal.
  pure subroutine find_conflicts(known, literal, others, joined, work)
    type(cliques), intent(inout) :: known !! Only its scratch space is used
    integer, intent(in) :: literal, others(:)
    logical, intent(out) :: joined(:) !! For each of the others
    integer(int64), intent(inout) :: work !! Increased by the work done here
    integer :: k, e

    associate (first => known%first, j => abs(literal))
      do e = first(j), first(j + 1) - 1
        if (known%literal(e) == literal) known%tally(known%row(e)) = 1
      end do
      do k = 1, size(others)
        do e = first(abs(others(k))), first(abs(others(k)) + 1) - 1
          if (known%tally(known%row(e)) > 0 .and. known%literal(e) == others(k)) exit
        end do
        joined(k) = e < first(abs(others(k)) + 1) .and. abs(others(k)) /= j
      end do
      known%tally(known%row(first(j):first(j + 1) - 1)) = 0
    end associate
    work = work + work_per_pair*size(others)
  end subroutine find_conflicts

end module lagrangian_conflicts

!> The ascent: good multipliers at a small part of the simplex's cost, by the method of multipliers.
!>
!> A sweep moves each variable of a fractional point to the minimum of the augmented Lagrangian,
!> then each multiplier by its row's violation. The pair tends to the optimum of the linear
!> relaxation. It only suggests: the bound that prunes is worked out afresh by `evaluate`.
module lagrangian_ascent
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use lagrangian_pacing, only: gap_scale
  use lagrangian_rows, only: objective
  use lagrangian_system, only: row_system
  implicit none (type, external)
  private
  public :: ascend

  !> Minimise constant + cost.x under A x <= limit, by columns, with the rows scaled alike.
  type :: scaled_program
    real(real64) :: constant
    real(real64), allocatable :: cost(:), limit(:), coefficient(:)
    real(real64), allocatable :: scale(:) !! What each row was multiplied by
    real(real64), allocatable :: step(:) !! The inverse of each column's squared length
    integer, allocatable :: start(:), row(:)
  end type scaled_program

  !> Working out the bound costs nearly as much as a sweep, so it is done only now and then.
  integer, parameter :: sweeps_between_checks = 4
  !> Stop when the relaxation can add less than this share of `gap_scale`: too little to prune more.
  real(real64), parameter :: tolerance = 0.02_real64
  !> Added to a column's squared length, so that a column with no entries has a finite step.
  real(real64), parameter :: least_curvature = 1e-9_real64
  !> The work of a sweep for each entry and each variable, and the sweeps that the set-up is worth.
  integer, parameter :: work_per_entry = 2, work_per_variable = 8, set_up_sweeps = 4

contains

  !> Raise the Lagrangian bound until it prunes, stalls or has had its sweeps.
  pure subroutine ascend(system, most_sweeps, multiplier, point)
    type(row_system), intent(inout) :: system !! Every variable is free; only its work changes
    integer, intent(in) :: most_sweeps
    real(real64), intent(inout), contiguous :: multiplier(:) !! A start, then the best seen
    real(real64), intent(inout), contiguous :: point(:) !! A start, then the last fractional point
    type(scaled_program) :: lp
    real(real64), allocatable :: u(:), pressure(:)
    real(real64) :: best, bound
    integer(int64) :: cutoff, sweep_work
    integer :: done, k

    if (size(point) == 0) return
    call scale_program(system, lp)
    cutoff = system%slack(objective)
    u = multiplier/lp%scale
    pressure = u + violation(lp, point)
    best = lagrangian(lp, u)
    done = 0
    do while (done < most_sweeps .and. best <= real(cutoff, real64))
      do k = 1, sweeps_between_checks
        call sweep(lp, point, u, pressure)
      end do
      done = done + sweeps_between_checks
      bound = lagrangian(lp, u)
      if (bound > best) then
        best = bound
        multiplier = u*lp%scale
      end if
      if (upper_estimate(lp, point, u, pressure) - best < tolerance*gap_scale(best, cutoff)) exit
    end do
    sweep_work = work_per_entry*size(lp%row, kind=int64) + work_per_variable*size(point) + size(u)
    system%work = system%work + (done + set_up_sweeps)*sweep_work
  end subroutine ascend

  pure subroutine scale_program(system, lp)
    type(row_system), intent(in) :: system !! Every variable is free
    type(scaled_program), intent(out) :: lp !! Its linear relaxation
    real(real64) :: stiffness, a
    integer :: i, j, k, side, next

    associate (n => system%variables, m => system%rows%last, rows => system%rows)
      allocate (lp%cost(n), lp%step(n), lp%start(n + 1), lp%scale(m))
      next = size(system%row) - rows%start(1) + 1
      allocate (lp%row(next), lp%coefficient(next))
      ! Scale each row so that a violation as large as its norm costs about one average variable.
      stiffness = (1 + real(sum(rows%weight(:rows%start(1) - 1)), real64))/n
      do i = 1, m
        associate (weight => rows%weight(rows%start(i):rows%start(i + 1) - 1))
          lp%scale(i) = sqrt(stiffness/sum(real(weight, real64)**2))
        end associate
      end do
      lp%limit = lp%scale*real(rows%capacity(1:m), real64)
      lp%constant = 0
      lp%cost = 0
      next = 1
      do j = 1, n
        lp%start(j) = next
        do side = -1, 1, 2
          do k = system%first(side*j), system%first(side*j + 1) - 1
            i = system%row(k)
            a = real(side*system%load(k), real64)
            if (i == objective) then
              lp%cost(j) = a
              lp%constant = lp%constant - min(a, 0.0_real64)
            else
              lp%row(next) = i
              lp%coefficient(next) = a*lp%scale(i)
              if (side < 0) lp%limit(i) = lp%limit(i) + lp%coefficient(next)
              next = next + 1
            end if
          end do
        end do
        lp%step(j) = 1/(sum(lp%coefficient(lp%start(j):next - 1)**2) + least_curvature*stiffness)
      end do
      lp%start(n + 1) = next
    end associate
  end subroutine scale_program

  !> A x - limit.
  pure function violation(lp, point) result(excess)
    type(scaled_program), intent(in) :: lp
    real(real64), intent(in), contiguous :: point(:) !! x
    real(real64), allocatable :: excess(:)
    integer :: j, k

    excess = -lp%limit
    do j = 1, size(point)
      if (point(j) <= 0) cycle
      do k = lp%start(j), lp%start(j + 1) - 1
        excess(lp%row(k)) = excess(lp%row(k)) + lp%coefficient(k)*point(j)
      end do
    end do
  end function violation

  !> The bound that multipliers give, with no allowance for rounding.
  pure function lagrangian(lp, u) result(bound)
    type(scaled_program), intent(in) :: lp
    real(real64), intent(in), contiguous :: u(:) !! Multipliers of its scaled rows
    real(real64) :: bound, reduced
    integer :: j, k

    bound = lp%constant - dot_product(u, lp%limit)
    do j = 1, size(lp%cost)
      reduced = lp%cost(j)
      do k = lp%start(j), lp%start(j + 1) - 1
        reduced = reduced + lp%coefficient(k)*u(lp%row(k))
      end do
      bound = bound + min(reduced, 0.0_real64)
    end do
  end function lagrangian

  !> An upper estimate of the relaxation's value: the point's cost, plus a charge for each row that
  !> it violates, or leaves slack though the row has a multiplier.
  pure real(real64) function upper_estimate(lp, point, u, pressure)
    type(scaled_program), intent(in) :: lp
    real(real64), intent(in), contiguous :: point(:), u(:), pressure(:) !! As in `sweep`

    upper_estimate = lp%constant + dot_product(lp%cost, point) &
                 + sum(u*abs(pressure - u) + max(pressure - u, 0.0_real64)**2)
  end function upper_estimate

  !> Move each variable in turn, then each multiplier.
  pure subroutine sweep(lp, point, u, pressure)
    type(scaled_program), intent(in) :: lp
    real(real64), intent(inout), contiguous :: point(:) !! x
    real(real64), intent(inout), contiguous :: u(:) !! Multipliers of the scaled rows
    real(real64), intent(inout), contiguous :: pressure(:) !! u + A x - limit
    real(real64) :: slope, move
    integer :: i, j, k

    do j = 1, size(point)
      slope = lp%cost(j)
      do k = lp%start(j), lp%start(j + 1) - 1
        slope = slope + lp%coefficient(k)*max(pressure(lp%row(k)), 0.0_real64)
      end do
      move = min(max(-slope*lp%step(j), -point(j)), 1 - point(j))
      if (abs(move) <= 0) cycle
      point(j) = point(j) + move
      do k = lp%start(j), lp%start(j + 1) - 1
        pressure(lp%row(k)) = pressure(lp%row(k)) + lp%coefficient(k)*move
      end do
    end do
    do i = 1, size(u)
      move = max(pressure(i), 0.0_real64) - u(i)
      u(i) = u(i) + move
      pressure(i) = pressure(i) + move
    end do
  end subroutine sweep

end module lagrangian_ascent
